/* Seeded splines. */
#ifndef SUPN_TESTS_SPLINES_H
#define SUPN_TESTS_SPLINES_H

#include "support.h"

typedef enum knot_spacing {
    KNOTS_EVEN,
    KNOTS_NOT_A_KNOT, /* even, but the first and the last cell are twice as wide */
    KNOTS_UNEVEN,     /* each is moved from an even place by up to 0.4 of a cell */
    KNOTS_CROWDED,    /* the cells grow in proportion, by a factor of about 100 in all */
    KNOTS_ON_LATTICE, /* the cells are 3, 3 and 6 steps of a lattice wide, and so on, but the first
                         is 4 */
} knot_spacing;

typedef struct spline_recipe {
    struct {
        unsigned degree;
        size_t knots;
        knot_spacing spacing;
    } inputs[SUPN_SPLINE_MAX_INPUTS];
    size_t first_output, outputs;
} spline_recipe;

/* Adds a part with coefficients from -1 to 1, and gives it. */
supn_part *add_random_spline(supn_model *model, const spline_recipe *recipe);
/* A model of that part alone, with inputs on [-1, 1] and outputs of offset 0 and scale 1. */
supn_model *spline_model(const spline_recipe *recipe);

#endif
