/* Checking the box that a caller gives: each input's min and max. */
#ifndef SUPN_TABLE_BOX_H
#define SUPN_TABLE_BOX_H

#include "transform.h"

/* A count of 0 stands for no box, and passes. */
supn_status supn_box_check_count(const double *domain, size_t count, size_t inputs,
                                 supn_error *error);
supn_status supn_box_check_range(const double range[2], supn_transform transform, const char *name,
                                 supn_error *error);

#endif
