/* What a model will cost once it is compiled. The search takes the cheapest that is good enough. */
#ifndef SUPN_TRAINER_SEARCH_COST_H
#define SUPN_TRAINER_SEARCH_COST_H

#include "direct/thinning.h"
#include "search/member.h"

/* Nanoseconds for a point, by itself and in a batch, and the bytes of the constants. The costs of a
 * model's parts add up. */
typedef struct supn_cost {
    double point, batch, bytes;
} supn_cost;

static inline supn_cost supn_cost_add(supn_cost sum, double times, supn_cost more) {
    return (supn_cost){sum.point + times * more.point, sum.batch + times * more.batch,
                       sum.bytes + times * more.bytes};
}

supn_cost supn_cost_of_member(const supn_member *member);
supn_cost supn_cost_of_axes(const supn_axis_outline *axes, size_t inputs, size_t outputs);
/* Of a spline on the shape's knots, for that many outputs. */
supn_cost supn_cost_of_spline(const supn_shape *shape, size_t outputs);
/* Of all but the parts: checking and transforming the inputs, and `count` outputs from the first
 * on. */
supn_cost supn_cost_of_frame(const supn_model *model, size_t first, size_t count);

/* The time for one point of a cubic look-up on even axes, in a table of the model's inputs. */
double supn_cost_of_lookup(const supn_model *model, size_t outputs);

/* One figure to compare whole models by. `lookup` is the time for one point of the table that the
 * model is to replace, or infinite. */
double supn_cost_price(supn_cost cost, double lookup);

#endif
