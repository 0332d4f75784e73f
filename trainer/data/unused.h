/* Telling the user of the columns that play no part in a fit. */
#ifndef SUPN_TRAINER_DATA_UNUSED_H
#define SUPN_TRAINER_DATA_UNUSED_H

#include "data/roles.h"

/* Names each of them to options->reporter. One that the defaults passed over for what it holds gets
   a warning. `joined` has the columns of the table and then those of options->outputs_from. */
void supn_unused_announce(const supn_table *joined, const supn_roles *roles,
                          const supn_data_options *options);

#endif
