/* What a user should know before relying on a model: told as a warning, and kept in its notes. */
#ifndef SUPN_TRAINER_TRUST_FINDINGS_H
#define SUPN_TRAINER_TRUST_FINDINGS_H

#include "model.h"
#include "text.h"

#include <supn/fit.h>

/* Appends {"kind", "text"} to the model's "findings", and frees the text. With a NULL model it only
 * warns. */
supn_status supn_finding_add(supn_model *model, const supn_fit_options *options, const char *kind,
                             supn_text *text, supn_error *error);
/* Takes back those of one kind that supn_finding_add has added. */
void supn_findings_remove(supn_model *model, const char *kind);

#endif
