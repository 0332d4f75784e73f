/* Fill values: numbers such as -999 or 1e20 that a program wrote where it had no value. */
#ifndef SUPN_TRAINER_TRUST_FILLS_H
#define SUPN_TRAINER_TRUST_FILLS_H

#include "data/rows.h"
#include "trust/findings.h"

/* A finding for each value in the rows' columns that looks like one, with its lines. */
supn_status supn_fills_report(supn_findings *findings, const supn_row_list *list,
                              supn_error *error);
/* Sends the same findings as warnings, for a caller that has no model to keep them in. */
supn_status supn_fills_warn(const supn_row_list *list, const supn_reporter *reporter,
                            supn_error *error);

#endif
