/* A menu holds two kinds of knots for each degree. Even ones need no search when the spline is
   evaluated. Uneven ones start at the table's levels, and those that matter least are removed a few
   at a time (after Lyche and Morken, "A data-reduction strategy for splines", 1988).

   The losses are measured on the grid's lines along the input. Where those are many, they are added
   up with random signs into a few, which keeps the expected sum of squares of anything that is
   linear in them (the count sketch of Charikar, Chen and Farach-Colton, 2002). */
#include "direct/thinning.h"

#include "direct/projection.h"
#include "hash.h"
#include "order.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* A sketch has this many lines for each output. Many outputs get fewer, so as to stay within
       the last number together. */
    MOST_LINES = 64,
    LEAST_LINES = 8,
    ALL_LINES = 1024,
    /* Even knots make at most this many cells for each of the table's. */
    MOST_REFINEMENT = 2,
    /* The loss does not rise steadily as even knots thin, since they may happen to meet a kink. So
       they are given up only after this many sizes in a row have lost too much. */
    MOST_FAILURES = 4,
    /* The multiply-adds, at the pace of BLAS, of a quadrature point: to set up, and for a line. */
    POINT_WORK = 1500,
    LINE_WORK = 150,
};
/* Neighbours in a menu differ in size by the first fraction, or by the second while their loss is
 * still below the third fraction of the least that is wanted. */
static const double FINE_STEP = 0.05, COARSE_STEP = 0.25, NEGLIGIBLE = 0.1;
/* Knots count as even if they are within this of their places. */
static const double EVEN_SLACK = 1e-15;

typedef struct supn_menu menu;
typedef struct supn_menu_item {
    supn_knots knots;
    supn_axis_outline outline;
    double *squares; /* [outputs]: the loss, squared */
} menu_item;

supn_axis_outline supn_axis_outline_of(const supn_knots *knots) {
    bool even = true;
    for (size_t k = 0; k < knots->count && even; k++)
        even = fabs(knots->at[k] - (2.0 * k / (knots->count - 1) - 1)) <= EVEN_SLACK;
    return (supn_axis_outline){knots->degree, supn_knots_splines(knots), even};
}

/* ---- Making a menu ---- */

/* Several splines of one input: coefficients[outputs][lines][B-splines]. It owns all its arrays. */
typedef struct curves {
    supn_knots knots;
    double *coefficients;
    double *squares; /* [outputs]: how far they are from the table's, squared */
    double *masses;  /* [B-splines], as in a projection */
} curves;

typedef struct maker {
    const supn_thinning_problem *problem;
    size_t input, lines; /* lines for each output */
    curves table;
    menu *menu;
    double *work;
} maker;

static void destroy_curves(curves *self) {
    free(self->knots.at);
    free(self->coefficients);
    free(self->squares);
    free(self->masses);
    *self = (curves){0};
}

/* The knots' places are left for the caller to fill, unless `at` is given. */
static supn_status create_curves(const maker *self, unsigned degree, size_t count, const double *at,
                                 curves *made, supn_error *error) {
    const size_t splines = count - 1 + degree, outputs = self->problem->outputs;
    *made = (curves){{degree, count, calloc(count, sizeof(double))},
                     calloc(outputs * self->lines * splines, sizeof(double)),
                     calloc(outputs, sizeof(double)),
                     calloc(splines, sizeof(double))};
    if (!made->knots.at || !made->coefficients || !made->squares || !made->masses)
        return SUPN_FAIL_MEMORY(error);
    if (at)
        memcpy(made->knots.at, at, count * sizeof *at);
    return SUPN_OK;
}

/* The table's spline along the input, in the problem's units. */
static supn_status sketch(maker *self, supn_error *error) {
    const supn_thinning_problem *problem = self->problem;
    const supn_grid *grid = problem->interpolation->grid;
    const supn_knots *knots = &problem->interpolation->shape.knots[self->input];
    const size_t levels = grid->levels[self->input].count, all = grid->nodes / levels,
                 stride = supn_grid_stride(grid, self->input);
    self->lines =
        fmin(all, fmax(fmin(MOST_LINES, (double)ALL_LINES / problem->outputs), LEAST_LINES));
    SUPN_TRY(create_curves(self, knots->degree, knots->count, knots->at, &self->table, error));
    for (size_t q = 0; q < problem->outputs; q++)
        for (size_t line = 0; line < all; line++) {
            const double *values =
                problem->values + q * grid->nodes + line / stride * stride * levels + line % stride;
            const double sign = supn_hash_word(0, line) & 1 ? 1 : -1;
            double *sum =
                self->table.coefficients + (q * self->lines + line % self->lines) * levels;
            for (size_t level = 0; level < levels; level++)
                sum[level] += sign * values[level * stride] / (problem->units[q] * sqrt(all));
        }
    for (size_t line = 0; line < problem->outputs * self->lines; line++)
        supn_interpolation_solve_line(problem->interpolation, self->input,
                                      self->table.coefficients + line * levels);
    return SUPN_OK;
}

/* Fills `to`, whose knots are set. Its loss adds to that of `from`, which is exact if its knots are
 * some of those. */
static supn_status project(const maker *self, const curves *from, curves *to, supn_error *error) {
    const size_t old = self->lines * supn_knots_splines(&from->knots),
                 splines = supn_knots_splines(&to->knots);
    supn_projection projection;
    const supn_status status = supn_projection_create(
        &from->knots, &to->knots, &self->problem->cells->knots[self->input], &projection, error);
    for (size_t q = 0; q < self->problem->outputs && status == SUPN_OK; q++) {
        const double *given = from->coefficients + q * old;
        double *found = to->coefficients + q * self->lines * splines;
        supn_projection_apply(&projection, self->lines, given, found);
        to->squares[q] =
            from->squares[q] + supn_projection_loss(&projection, self->lines, given, found);
    }
    if (status == SUPN_OK)
        memcpy(to->masses, projection.masses, splines * sizeof *to->masses);
    *self->work +=
        projection.count * (POINT_WORK + (double)LINE_WORK * self->problem->outputs * self->lines);
    supn_projection_destroy(&projection);
    return status;
}

static double worst_loss(const maker *self, const curves *own) {
    double most = 0;
    for (size_t q = 0; q < self->problem->outputs; q++)
        most = fmax(most, own->squares[q]);
    return sqrt(most);
}

/* How many of `count` cells to give up next. */
static size_t step_from(const maker *self, const curves *own, size_t count) {
    const bool negligible = worst_loss(self, own) < NEGLIGIBLE * self->problem->least;
    return (size_t)fmax((negligible ? COARSE_STEP : FINE_STEP) * count, 1);
}

/* Adds a copy of the knots and their loss to the menu, unless they lose too much. */
static supn_status offer(const maker *self, const curves *own, supn_error *error) {
    if (worst_loss(self, own) > self->problem->most)
        return SUPN_OK;
    menu_item *items = reallocarray(self->menu->items, self->menu->count + 1, sizeof *items);
    if (!items)
        return SUPN_FAIL_MEMORY(error);
    self->menu->items = items;
    const size_t count = own->knots.count, outputs = self->problem->outputs;
    double *at = calloc(count + outputs, sizeof *at);
    if (!at)
        return SUPN_FAIL_MEMORY(error);
    memcpy(at, own->knots.at, count * sizeof *at);
    memcpy(at + count, own->squares, outputs * sizeof *at);
    items[self->menu->count++] =
        (menu_item){{own->knots.degree, count, at}, supn_axis_outline_of(&own->knots), at + count};
    return SUPN_OK;
}

/* The caller destroys `even` either way. */
static supn_status try_even(const maker *self, unsigned degree, size_t cells, curves *even,
                            supn_error *error) {
    SUPN_TRY(create_curves(self, degree, cells + 1, NULL, even, error));
    for (size_t k = 0; k <= cells; k++)
        even->knots.at[k] = 2.0 * k / cells - 1;
    SUPN_TRY(project(self, &self->table, even, error));
    return offer(self, even, error);
}

/* The first knots are as close as the table's closest, so an even grid that lacks some levels is
 * met exactly. */
static supn_status offer_even(const maker *self, unsigned degree, supn_error *error) {
    const supn_knots *levels = &self->problem->cells->knots[self->input];
    double narrowest = 2;
    for (size_t k = 1; k < levels->count; k++)
        narrowest = fmin(narrowest, levels->at[k] - levels->at[k - 1]);
    size_t cells = degree ? fmin(round(2 / narrowest), MOST_REFINEMENT * (levels->count - 1.0)) : 1;
    supn_status status = SUPN_OK;
    for (size_t failures = 0; cells > 0 && failures < MOST_FAILURES && status == SUPN_OK;) {
        curves even;
        status = try_even(self, degree, cells, &even, error);
        if (status == SUPN_OK) {
            failures = worst_loss(self, &even) > self->problem->most ? failures + 1 : 0;
            cells -= step_from(self, &even, cells);
        }
        destroy_curves(&even);
    }
    return status;
}

/* Roughly, the square of what removing an inner knot would lose. The spline's highest derivative
 * jumps there by a'c, and the least change of the coefficients c that cancels this has a mean
 * square of (a'c)^2 / a'G^-1 a, for their Gram matrix G. Here its diagonal stands in for G. */
static double importance(const maker *self, const curves *own, size_t knot) {
    const supn_knots *knots = &own->knots;
    double a[SUPN_SPLINE_SPAN + 1] = {0}, before[SUPN_SPLINE_SPAN], ease = 0, squares = 0;
    supn_knots_basis(knots, knot, knots->at[knot], knots->degree, a + 1);
    supn_knots_basis(knots, knot - 1, knots->at[knot], knots->degree, before);
    for (size_t j = 0; j <= knots->degree + 1; j++) {
        a[j] -= j <= knots->degree ? before[j] : 0;
        ease += a[j] * a[j] / own->masses[knot - 1 + j];
    }
    for (size_t line = 0; line < self->problem->outputs * self->lines; line++) {
        const double *c = own->coefficients + line * supn_knots_splines(knots) + knot - 1;
        double jump = 0;
        for (size_t j = 0; j <= knots->degree + 1; j++)
            jump += a[j] * c[j];
        squares += jump * jump;
    }
    return squares / ease;
}

/* Gives `fewer` the knots less a step of the least important. No two of those are neighbours, since
 * removing one makes the next matter more. The caller destroys it either way. */
static supn_status remove_knots(const maker *self, const curves *own, curves *fewer,
                                supn_error *error) {
    const size_t inner = own->knots.count - 2;
    SUPN_TRY(create_curves(self, own->knots.degree, own->knots.count, own->knots.at, fewer, error));
    supn_ranked *ranking = calloc(inner, sizeof *ranking);
    if (!ranking)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < inner; k++)
        ranking[k] = (supn_ranked){-importance(self, own, k + 1), k + 1};
    supn_order_ranking(ranking, inner);
    double *at = fewer->knots.at;
    for (size_t k = 0, step = step_from(self, own, inner); k < step; k++) {
        const size_t knot = ranking[k].index;
        if (!isnan(at[knot - 1]) && !isnan(at[knot + 1]))
            at[knot] = NAN;
    }
    free(ranking);
    fewer->knots.count = 0;
    for (size_t k = 0; k < own->knots.count; k++)
        if (!isnan(at[k]))
            at[fewer->knots.count++] = at[k];
    return project(self, own, fewer, error);
}

static supn_status offer_uneven(const maker *self, unsigned degree, supn_error *error) {
    const supn_knots *levels = &self->problem->cells->knots[self->input];
    curves own;
    supn_status status = create_curves(self, degree, levels->count, levels->at, &own, error);
    if (status == SUPN_OK)
        status = project(self, &self->table, &own, error);
    while (status == SUPN_OK && (status = offer(self, &own, error)) == SUPN_OK &&
           own.knots.count > 2 && worst_loss(self, &own) <= self->problem->most) {
        curves fewer;
        status = remove_knots(self, &own, &fewer, error);
        destroy_curves(&own);
        own = fewer;
    }
    destroy_curves(&own);
    return status;
}

/* The first item is the table's own spline, which loses nothing. */
static supn_status make_menu(maker *self, supn_error *error) {
    SUPN_TRY(sketch(self, error));
    SUPN_TRY(offer(self, &self->table, error));
    SUPN_TRY(offer_even(self, 0, error));
    const size_t levels = self->problem->interpolation->grid->levels[self->input].count;
    for (unsigned degree = 1; degree <= SUPN_SPLINE_MAX_DEGREE && degree < levels; degree++) {
        SUPN_TRY(offer_even(self, degree, error));
        SUPN_TRY(offer_uneven(self, degree, error));
    }
    return SUPN_OK;
}

supn_status supn_thinning_create(const supn_thinning_problem *problem, supn_thinning *thinning,
                                 supn_error *error) {
    *thinning = (supn_thinning){problem->cells->inputs, problem->outputs, .work = 0};
    supn_status status = SUPN_OK;
    for (size_t i = 0; i < thinning->inputs && status == SUPN_OK; i++) {
        maker self = {problem, i, .menu = &thinning->menus[i], .work = &thinning->work};
        status = make_menu(&self, error);
        destroy_curves(&self.table);
    }
    return status;
}

void supn_thinning_destroy(supn_thinning *thinning) {
    for (menu *own = thinning->menus; own < thinning->menus + thinning->inputs; own++) {
        for (size_t k = 0; k < own->count; k++)
            free(own->items[k].knots.at);
        free(own->items);
    }
    *thinning = (supn_thinning){0};
}

/* ---- Choosing from the menus ---- */

typedef struct chooser {
    const supn_thinning *thinning;
    supn_spline_pricer price;
    const void *context;
    const menu_item *items[SUPN_SPLINE_MAX_INPUTS];
    double least; /* their price */
} chooser;

static double squares_of(const chooser *self, size_t output) {
    double squares = 0;
    for (size_t i = 0; i < self->thinning->inputs; i++)
        squares += self->items[i]->squares[output];
    return squares;
}

/* Takes the trial in place of the choice if it loses no more than that, and is cheaper. */
static void consider(chooser *self, chooser trial, double loss) {
    for (size_t q = 0; q < self->thinning->outputs; q++)
        if (squares_of(&trial, q) > loss * loss)
            return;
    supn_axis_outline axes[SUPN_SPLINE_MAX_INPUTS];
    for (size_t i = 0; i < self->thinning->inputs; i++)
        axes[i] = trial.items[i]->outline;
    trial.least = self->price(axes, self->context);
    if (trial.least < self->least)
        *self = trial;
}

/* Tries every pair of items for inputs i and j, or every item if they are one input. */
static void exchange(chooser *self, size_t i, size_t j, double loss) {
    const menu *menus = self->thinning->menus;
    chooser trial = *self;
    for (size_t a = 0; a < (i == j ? 1 : menus[i].count); a++)
        for (size_t b = 0; b < menus[j].count; b++) {
            trial.items[i] = &menus[i].items[a];
            trial.items[j] = &menus[j].items[b];
            consider(self, trial, loss);
        }
}

/* The inputs first get equal fractions of the loss, and then pairs of them trade it. */
supn_shape supn_thinning_choose(const supn_thinning *thinning, double loss,
                                supn_spline_pricer price, const void *context, double *losses) {
    const size_t inputs = thinning->inputs;
    chooser self = {thinning, price, context, .least = INFINITY};
    for (size_t i = 0; i < inputs; i++)
        self.items[i] = thinning->menus[i].items;
    for (size_t i = 0; i < inputs; i++)
        exchange(&self, i, i, loss * sqrt((i + 1.0) / inputs));
    for (double before = INFINITY; self.least < before;) {
        before = self.least;
        for (size_t i = 0; i < inputs; i++)
            for (size_t j = 0; j < i; j++)
                exchange(&self, i, j, loss);
    }
    supn_shape shape = {.inputs = inputs, .outputs = 1};
    for (size_t i = 0; i < inputs; i++)
        shape.knots[i] = self.items[i]->knots;
    for (size_t q = 0; q < thinning->outputs; q++)
        losses[q] = sqrt(squares_of(&self, q));
    return shape;
}
