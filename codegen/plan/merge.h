/* Joining like parts. A sum of SUPNs is a wider SUPN, and the same holds for gated SUPNs and for
   polynomials. One wide part builds one basis and fills its vectors, and it has far less code than
   several narrow ones. */
#ifndef SUPN_CODEGEN_PLAN_MERGE_H
#define SUPN_CODEGEN_PLAN_MERGE_H

#include "plan/plan.h"

/* If p->model has more than FEW_PARTS parts, puts an equal model with fewer in its place where it
   can. Gives, for each part that is left, the position of the first one that went into it. */
const size_t *merge_parts(plan *p);

#endif
