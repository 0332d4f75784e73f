/* Joining like parts. A sum of SUPNs is a wider SUPN, and the same holds for gated SUPNs and for
   polynomials. One wide part builds one basis and fills its vectors, and it has far less code than
   several narrow ones. Splines on the same knots become one with all their outputs, which then
   share the search for a cell and its B-splines. */
#ifndef SUPN_CODEGEN_PLAN_MERGE_H
#define SUPN_CODEGEN_PLAN_MERGE_H

#include "plan/plan.h"

/* Puts an equal model with fewer parts in the place of p->model where it can. Parts other than
   splines are joined only if there are more than FEW_PARTS. Gives, for each part that is left, the
   position of the first one that went into it. */
const size_t *merge_parts(plan *p);

#endif
