/* Pieces that follow a curved front, by splitting the cells of a coarse grid as far as each needs.
 */
#ifndef SUPN_CODEGEN_PLAN_SPLITS_H
#define SUPN_CODEGEN_PLAN_SPLITS_H

#include "plan/survey.h"

/* Completes a table of two inputs, of which the degree, the depth and two even axes are set. Each
   axis has a power of two of pieces. False if that takes more than `most` pieces. */
bool splits_grow(const plan *p, surveyor *s, pieces *t, size_t most);

#endif
