/* Bounds over the whole box on |dv/dt|, for a part's j-th output and one input. They price an error
   in that input's t. */
#ifndef SUPN_CODEGEN_PLAN_STEEPNESS_H
#define SUPN_CODEGEN_PLAN_STEEPNESS_H

#include "model.h"

double steepness_of_poly(const supn_part *part, size_t j, size_t input);
double steepness_of_supn(const supn_part *part, size_t j, size_t input);
double steepness_of_gated(const supn_part *part, size_t j, size_t input);
double steepness_of_spline(const supn_part *part, size_t j, size_t input);

#endif
