/* Choosing fewer knots, and lower degrees, for the spline through a grid.

   Projecting a tensor product along each input in turn loses, in the mean square, no more than the
   sum of what each projection would lose by itself. So every input gets a menu of knots, each with
   its loss, and a thinned spline is one choice from each menu. */
#ifndef SUPN_TRAINER_DIRECT_THINNING_H
#define SUPN_TRAINER_DIRECT_THINNING_H

#include "direct/interpolation.h"

typedef struct supn_thinning_problem {
    const supn_interpolation *interpolation; /* that gives the spline to be thinned */
    const supn_shape *cells;                 /* with a knot at each level */
    size_t outputs;                          /* they share the knots */
    const double *values;                    /* [outputs][nodes] */
    const double *units;                     /* [outputs]: an RMS loss of this much counts as 1 */
    double least, most;                      /* the menus serve losses in this range */
} supn_thinning_problem;

typedef struct supn_thinning {
    size_t inputs, outputs;
    struct supn_menu {
        size_t count;
        struct supn_menu_item *items;
    } menus[SUPN_SPLINE_MAX_INPUTS];
    double work; /* the multiply-adds that making the menus took */
} supn_thinning;

/* What the cost of a spline depends on, for one input. */
typedef struct supn_axis_outline {
    unsigned degree;
    size_t splines;
    bool even;
} supn_axis_outline;

supn_axis_outline supn_axis_outline_of(const supn_knots *knots);

/* Gives the price of a spline with those axes[inputs]. */
typedef double (*supn_spline_pricer)(const supn_axis_outline *axes, const void *context);

/* The caller destroys the thinning either way. */
supn_status supn_thinning_create(const supn_thinning_problem *problem, supn_thinning *thinning,
                                 supn_error *error);
/* The cheapest knots that are found to lose at most `loss` in every output. The shape borrows them
 * from the thinning. losses[outputs] receives what they do lose. */
supn_shape supn_thinning_choose(const supn_thinning *thinning, double loss,
                                supn_spline_pricer price, const void *context, double *losses);
void supn_thinning_destroy(supn_thinning *thinning);

#endif
