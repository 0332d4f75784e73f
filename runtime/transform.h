/* A transform g takes a variable from the user's units to ones in which it is easier to fit.

   To add one, write a file in transforms/, add its row to transform.c, and give it a twin in the
   compiler. */
#ifndef SUPN_RUNTIME_TRANSFORM_H
#define SUPN_RUNTIME_TRANSFORM_H

#include "status.h"

#include <stdbool.h>

/* The positions of the transforms in their method table. */
typedef enum supn_transform {
    SUPN_TRANSFORM_NONE,
    SUPN_TRANSFORM_LOG,
    SUPN_TRANSFORM_ASINH,
    SUPN_TRANSFORM_RECIPROCAL,
    SUPN_TRANSFORM_COUNT
} supn_transform;

/* The derivatives of the inverse x(u) of u = g(x). The higher two are given as ratios, which stay
   in range where the derivatives themselves would overflow. */
typedef struct supn_stretch {
    double first;  /* x' */
    double second; /* x'' / x' */
    double third;  /* x''' / x' */
} supn_stretch;

/* Each function takes the variable's `scale`, which only a transform that `has_scale` reads. */
typedef struct supn_transform_methods {
    const char *name;
    int version; /* the first version of the model file that has it */
    bool has_scale;
    /* For reports: whether the variable is best drawn on a logarithmic axis, which is linear within
       the scale if there is one; and g(predicted) - g(true) in words, with s for the scale. */
    bool spans_decades;
    const char *residual;
    /* Whether g is smooth and monotone over [min, max]. `requirement` completes "it needs". */
    bool (*admits)(double min, double max);
    const char *requirement;
    double (*forward)(double x, double scale);
    double (*inverse)(double u, double scale);
    /* g(x) - g(from), and the x at which that equals `step`. Neither suffers the cancellation that
       a narrow range would cause in the two functions above. */
    double (*distance)(double x, double from, double scale);
    double (*advance)(double from, double step, double scale);
    supn_stretch (*stretch)(double x, double scale);
} supn_transform_methods;

extern const supn_transform_methods supn_transform_none, supn_transform_log, supn_transform_asinh,
    supn_transform_reciprocal;

const supn_transform_methods *supn_transform_methods_of(supn_transform transform);
const char *supn_transform_name(supn_transform transform);
/* An unknown name is an error that lists the known ones. */
supn_status supn_transform_find(const char *name, supn_transform *transform, supn_error *error);

/* A transform together with its scale. */
typedef struct supn_mapping {
    supn_transform transform;
    double scale;
} supn_mapping;

double supn_mapping_forward(supn_mapping mapping, double x);
double supn_mapping_inverse(supn_mapping mapping, double u);
supn_stretch supn_mapping_stretch(supn_mapping mapping, double x);
bool supn_mapping_admits(supn_mapping mapping, double min, double max);

#endif
