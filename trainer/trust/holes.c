/* A void is a point of the table that has no value. It is enclosed if its nearest points are voids
   too. Voids that are scattered by chance are seldom enclosed, and those of a region mostly are. */
#include "trust/holes.h"

#include "data/grid.h"
#include "data/neighbours.h"

#include <math.h>
#include <stdlib.h>

enum {
    ENCLOSING = 4,     /* the nearest points that decide whether a void is enclosed */
    MOST_TESTED = 2000 /* voids, evenly spread over all of them */
};

/* Voids form a region if chance would enclose as many of them less often than this. It is small
   because voids that enclose each other are not the independent events that the estimate assumes.
 */
static const double SIGNIFICANCE = 1e-5;

typedef struct survey {
    const supn_dataset *data;
    supn_row_list rows; /* those with values, and after them those that lack an output */
    size_t valued;      /* how many have values */
    supn_grid grid;
    size_t absent_count, *absent; /* the nodes that have no row */
    supn_samples points;          /* the rows, and after them the grid's absent nodes */
    supn_row_tree tree;
} survey;

/* The box around the enclosed voids and their neighbours, in the user's units. */
typedef struct extent {
    double low[SUPN_MAX_INPUTS], high[SUPN_MAX_INPUTS];
    size_t first_row; /* of the table, among those in it; SIZE_MAX if there are only nodes */
} extent;

/* Whether the row lacks an output at a point of the model's box. */
static bool is_void(const supn_dataset *data, size_t row) {
    const supn_roles *roles = &data->roles;
    for (size_t i = 0; i < roles->inputs; i++) {
        const double x = roles->columns[i].values[row];
        if (!(x >= data->model->inputs[i].min && x <= data->model->inputs[i].max))
            return false;
    }
    for (size_t q = 0; q < roles->outputs; q++)
        if (isnan(roles->columns[roles->inputs + q].values[row]))
            return true;
    return false;
}

static double coordinate(const survey *self, size_t input, size_t point) {
    if (point < self->rows.count)
        return supn_rows_value(&self->rows, input, point);
    const supn_levels *levels = &self->grid.levels[input];
    const size_t node = self->absent[point - self->rows.count];
    return levels->values[node / supn_grid_stride(&self->grid, input) % levels->count];
}

static void extend(const survey *self, size_t point, extent *hole) {
    for (size_t i = 0; i < self->points.inputs; i++) {
        hole->low[i] = fmin(hole->low[i], coordinate(self, i, point));
        hole->high[i] = fmax(hole->high[i], coordinate(self, i, point));
    }
    if (point < self->rows.count && self->rows.rows[point] < hole->first_row)
        hole->first_row = self->rows.rows[point];
}

/* By Chernoff's bound on the tail of a Poisson distribution. */
static bool exceeds_chance(double count, double mean) {
    return count > mean && count - mean - count * log(count / mean) < log(SIGNIFICANCE);
}

static bool find_hole(const survey *self, extent *hole) {
    const size_t points = self->points.rows, voids = points - self->valued;
    const size_t tested = voids < MOST_TESTED ? voids : MOST_TESTED;
    double enclosed = 0, by_chance = 0;
    hole->first_row = SIZE_MAX;
    for (size_t i = 0; i < self->points.inputs; i++) {
        hole->low[i] = INFINITY;
        hole->high[i] = -INFINITY;
    }
    for (size_t k = 0; k < tested; k++) {
        const size_t point = self->valued + k * voids / tested;
        supn_neighbours around;
        supn_neighbours_find(&self->tree, point, &around);
        const size_t nearest = around.count < ENCLOSING ? around.count : ENCLOSING;
        size_t empty = 0;
        while (empty < nearest && around.of[empty].row >= self->valued)
            empty++;
        by_chance += pow((double)voids / points, (double)nearest);
        if (empty < nearest)
            continue;
        enclosed++;
        extend(self, point, hole);
        for (size_t n = 0; n < nearest; n++)
            extend(self, around.of[n].row, hole);
    }
    return exceeds_chance(enclosed, by_chance);
}

static supn_status report(const survey *self, const extent *hole, supn_findings *findings,
                          supn_error *error) {
    const supn_roles *roles = &self->data->roles;
    const supn_role *output = &roles->columns[roles->inputs];
    const size_t lacking = self->rows.count - self->valued, absent = self->absent_count;
    supn_text text = {0};
    if (hole->first_row == SIZE_MAX)
        supn_text_puts(&text, supn_table_origin(output->table));
    else
        supn_text_puts(&text, supn_role_place(output, hole->first_row).text);
    supn_text_puts(&text, ": the table has a hole, in which the model is a guess and its errors do "
                          "not apply: ");
    if (lacking)
        supn_text_printf(&text, "%zu of %zu rows lack an output%s", lacking, self->rows.count,
                         absent ? ", and " : "");
    if (absent)
        supn_text_printf(&text, "%zu of the grid's %zu nodes have no row", absent,
                         self->grid.nodes);
    for (size_t i = 0; i < roles->inputs; i++)
        supn_text_printf(&text, "%s '%s' in [%g, %g]", i ? "," : ". It lies within",
                         roles->columns[i].name, hole->low[i], hole->high[i]);
    return supn_findings_add(findings, "hole", &text, error);
}

static supn_status examine(survey *self, supn_findings *findings, supn_error *error) {
    const supn_dataset *data = self->data;
    const size_t inputs = data->roles.inputs;
    SUPN_TRY(supn_rows_copy(&data->rows, &self->rows, error));
    self->valued = self->rows.count;
    for (size_t row = 0; row < supn_table_row_count(data->roles.columns->table); row++)
        if (is_void(data, row))
            self->rows.rows[self->rows.count++] = row;
    SUPN_TRY(supn_grid_create(&self->rows, &self->grid, error));
    self->absent = calloc(self->grid.holes + 1, sizeof *self->absent);
    if (!self->absent)
        return SUPN_FAIL_MEMORY(error);
    for (size_t node = 0; node < self->grid.nodes; node++)
        if (!self->grid.occupied[node])
            self->absent[self->absent_count++] = node;
    const size_t points = self->rows.count + self->absent_count;
    if (points == self->valued)
        return SUPN_OK;
    SUPN_TRY(supn_samples_create(points, inputs, 0, &self->points, error));
    for (size_t i = 0; i < inputs; i++)
        for (size_t k = 0; k < points; k++)
            self->points.t[i * points + k] =
                supn_input_to_unit(&data->model->inputs[i], coordinate(self, i, k));
    SUPN_TRY(supn_row_tree_create(&self->points, &self->tree, error));
    extent hole;
    return find_hole(self, &hole) ? report(self, &hole, findings, error) : SUPN_OK;
}

supn_status supn_holes_report(const supn_dataset *data, supn_findings *findings,
                              supn_error *error) {
    survey self = {.data = data};
    const supn_status status = examine(&self, findings, error);
    supn_row_tree_destroy(&self.tree);
    supn_samples_destroy(&self.points);
    supn_grid_destroy(&self.grid);
    free(self.absent);
    free(self.rows.rows);
    return status;
}
