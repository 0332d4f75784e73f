#include "sweep/plan.h"

#include "designs/design.h"
#include "families/families.h"
#include "families/index_choice.h"
#include "optimizers/optimizers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/choices.h>

enum { MOST_FITS = 1000000, MOST_NUMBER = 1000000000 };

/* One list of a grid, and the field of the fit that takes each of its items in turn. The field is
   either a name or a number. */
typedef struct axis {
    const char *noun, *list; /* with no list, the field stays empty */
    char *name;              /* the field, if it is a name */
    size_t *number;          /* the field, if it is a number */
    size_t least;            /* the smallest number that is allowed */
} axis;

typedef struct expansion {
    supn_sweep_plan *plan;
    size_t seeds;
    supn_sweep_fit fit;
} expansion;

const char *supn_sweep_family_name(size_t position) {
    const supn_family_entry *entry = supn_families_at(position);
    return entry ? entry->family->name : NULL;
}

const char *supn_sweep_index_set_name(size_t position) {
    const size_t rules = SUPN_FIT_INDEX_SET_ADAPTIVE - SUPN_FIT_INDEX_SET_TOTAL;
    return position < rules ? supn_fit_index_set_name(position) : NULL;
}

bool supn_sweep_is_spline(const supn_sweep_fit *fit) {
    return strcmp(fit->family, supn_family_spline.name) == 0;
}

bool supn_list_next(const char **list, char item[SUPN_SWEEP_NAME_SIZE]) {
    if (!*list)
        return false;
    const size_t length = strcspn(*list, ",");
    snprintf(item, SUPN_SWEEP_NAME_SIZE, "%.*s", (int)length, *list);
    *list = (*list)[length] ? *list + length + 1 : NULL;
    return true;
}

/* Spells out the default design and count, so that a result says what it was trained on. */
static supn_status complete(const supn_sweep_plan *plan, supn_sweep_fit *fit, bool *random_rows,
                            supn_error *error) {
    supn_fit_index_set index_set;
    const supn_optimizer_entry *optimizer;
    if (*fit->index_set)
        SUPN_TRY(supn_index_choice_find(fit->index_set, &index_set, error));
    if (*fit->optimizer)
        SUPN_TRY(supn_optimizers_find(fit->optimizer, &optimizer, error));
    if (plan->table_rows) {
        if (fit->count > plan->table_rows)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "a count of %zu is more than the table's %zu training rows",
                             fit->count, plan->table_rows);
        fit->count = fit->count ? fit->count : plan->table_rows;
        *random_rows = fit->count < plan->table_rows;
        return SUPN_OK;
    }
    supn_sample_options sample = {
        .target = fit->target, .design = *fit->design ? fit->design : NULL, .count = fit->count};
    const supn_design *design;
    size_t inputs;
    SUPN_TRY(supn_design_complete(&sample, &inputs, error));
    SUPN_TRY(supn_design_find(sample.design, &design, error));
    snprintf(fit->design, sizeof fit->design, "%s", design->name);
    fit->count = sample.count;
    *random_rows = design->random;
    return SUPN_OK;
}

/* Adds the fit once for each seed. A direct solve has no random start, so it gets several seeds
   only if its training rows are random. */
static supn_status add_seeds(const expansion *job, supn_error *error) {
    supn_sweep_plan *plan = job->plan;
    supn_sweep_fit fit = job->fit;
    bool random_rows = false;
    SUPN_TRY(complete(plan, &fit, &random_rows, error));
    for (; fit.seed < (*fit.optimizer || random_rows ? job->seeds : 1); fit.seed++) {
        if (plan->count == MOST_FITS)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a sweep has at most %d fits", MOST_FITS);
        if (plan->count == plan->capacity) {
            const size_t capacity = 2 * plan->capacity + 64;
            supn_sweep_fit *fits = realloc(plan->fits, capacity * sizeof *fits);
            if (!fits)
                return SUPN_FAIL_MEMORY(error);
            plan->fits = fits;
            plan->capacity = capacity;
        }
        plan->fits[plan->count++] = fit;
    }
    return SUPN_OK;
}

/* "7" or "2-5". */
static bool parse_range(const char *item, size_t *first, size_t *last) {
    char *end;
    *first = *last = strtoull(item, &end, 10);
    if (*end == '-' && end[1])
        *last = strtoull(end + 1, &end, 10);
    return *item >= '0' && *item <= '9' && !*end && *first <= *last && *last <= MOST_NUMBER;
}

static supn_status expand(expansion *job, const axis *axes, size_t count, supn_error *error) {
    if (count == 0)
        return add_seeds(job, error);
    if (!axes->list)
        return expand(job, axes + 1, count - 1, error);
    char item[SUPN_SWEEP_NAME_SIZE];
    for (const char *rest = axes->list; supn_list_next(&rest, item);) {
        size_t first = 0, last = 0;
        if (!*item || (axes->number && !(parse_range(item, &first, &last) && first >= axes->least)))
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "'%s' is not a list of %s%s", axes->list,
                             axes->noun, axes->number ? ", such as 2,4,8-10" : "");
        for (size_t value = first; value <= last; value++) {
            if (axes->number)
                *axes->number = value;
            else
                snprintf(axes->name, SUPN_SWEEP_NAME_SIZE, "%s", item);
            SUPN_TRY(expand(job, axes + 1, count - 1, error));
        }
    }
    return SUPN_OK;
}

static const char *choose(bool applies, const char *list, const char *otherwise) {
    if (!applies)
        return NULL;
    return list ? list : otherwise;
}

/* The list of degrees also serves the other families, so a spline takes from it those that it can
   have. */
static supn_status choose_spline_degrees(const char *list, const char **degrees,
                                         supn_error *error) {
    bool linear = !list, cubic = !list;
    char item[SUPN_SWEEP_NAME_SIZE];
    for (const char *rest = list; supn_list_next(&rest, item);) {
        size_t first, last;
        if (!parse_range(item, &first, &last))
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "'%s' is not a list of degrees, such as 1,3", list);
        linear |= first <= 1 && last >= 1;
        cubic |= first <= 3 && last >= 3;
    }
    if (!linear && !cubic)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "a spline has degree 1 or 3, and the list '%s' holds neither", list);
    *degrees = linear && cubic ? "1,3" : linear ? "1" : "3";
    return SUPN_OK;
}

static supn_status add_family(expansion job, const supn_sweep_grid *grid, const supn_sizes *sizes,
                              supn_error *error) {
    supn_sweep_fit *fit = &job.fit;
    const supn_family_entry *family;
    SUPN_TRY(supn_families_find(fit->family, &family, error));
    const bool network = family->has_width, polynomial = family->has_indices;
    fit->iterations = network ? grid->iterations : 0;
    const char *degrees = choose(polynomial, sizes->degrees, "2,4,8");
    if (supn_sweep_is_spline(fit))
        SUPN_TRY(choose_spline_degrees(sizes->degrees, &degrees, error));
    const axis axes[] = {
        {"index sets", choose(polynomial, sizes->index_sets, "total"), .name = fit->index_set},
        {"widths", choose(network, sizes->widths, "3,5,9"), .number = &fit->width, .least = 1},
        {"degrees", degrees, .number = &fit->degree},
        {"depths", choose(family->depth > 0, sizes->depths, "1,2"), .number = &fit->depth,
         .least = 1},
        {"optimizers", choose(network, grid->optimizers, "lm"), .name = fit->optimizer},
        {"designs", grid->designs, .name = fit->design},
        {"counts", grid->counts, .number = &fit->count, .least = 1},
    };
    return expand(&job, axes, SUPN_LENGTH(axes), error);
}

supn_status supn_sweep_plan_add(supn_sweep_plan *plan, const supn_sweep_grid *grid,
                                supn_error *error) {
    expansion job = {plan, grid->seeds ? grid->seeds : 5, {.test_count = grid->test_count}};
    if (job.seeds > SUPN_SWEEP_MOST_SEEDS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a sweep has at most %d seeds",
                         SUPN_SWEEP_MOST_SEEDS);
    const char *experiments = grid->experiments;
    supn_list_next(&experiments, job.fit.experiment);
    for (const char *targets = grid->targets; supn_list_next(&targets, job.fit.target);)
        for (size_t s = 0; s < SUPN_GRID_MOST_SIZES; s++)
            for (const char *rest = grid->sizes[s].families; supn_list_next(&rest, job.fit.family);)
                SUPN_TRY(add_family(job, grid, &grid->sizes[s], error));
    return SUPN_OK;
}
