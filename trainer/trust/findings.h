/* A list of things that a user should know before relying on a model. */
#ifndef SUPN_TRAINER_TRUST_FINDINGS_H
#define SUPN_TRAINER_TRUST_FINDINGS_H

#include "message.h"
#include "metadata.h"
#include "text.h"

/* Starts as {0}, and owns the texts. */
typedef struct supn_findings {
    supn_finding *items;
    size_t count;
} supn_findings;

/* Takes over the text, and leaves it empty. The kind must be a string literal. */
supn_status supn_findings_add(supn_findings *findings, const char *kind, supn_text *text,
                              supn_error *error);
/* Sends each finding as a warning. */
void supn_findings_tell(const supn_findings *findings, const supn_reporter *reporter);
void supn_findings_destroy(supn_findings *findings);

#endif
