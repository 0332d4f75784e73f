/* A fill value is chosen so that nobody could take it for data, so it lies at one end of its column
   and apart from the other values. The more it looks like a convention, the less distance it takes
   to suspect it. */
#include "trust/fills.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_FILLS = 3,    /* different ones at each end of a column */
    END_VALUES = 12,   /* the distinct values that are kept of each end */
    LEAST_OTHERS = 3,  /* distinct values that it takes to judge a distance */
    LEAST_REPEATS = 3, /* of a fill value that lies among the data */
    LISTED_RUNS = 8    /* of lines, in a message */
};

/* A value's isolation is its gap to the next one, over the range of the values beyond that gap.
   These are the least that make a suspect of a repeated value, and of any value. */
static const double REPEATED_ISOLATION = 30, LONE_ISOLATION = 1e6;
/* A conventional value needs only a gap this many times as wide as those that follow it. */
static const double CONVENTIONAL_GAP = 10;

/* The distinct values at one end of a column, the outermost first. They are multiplied by `sign`,
   so that at either end they descend. */
typedef struct column_end {
    double sign;
    size_t count;
    double values[END_VALUES];
    size_t repeats[END_VALUES];
} column_end;

static void offer(column_end *end, double value) {
    size_t at = end->count;
    while (at > 0 && end->values[at - 1] < value)
        at--;
    if (at > 0 && end->values[at - 1] == value) {
        end->repeats[at - 1]++;
        return;
    }
    if (at == END_VALUES)
        return;
    end->count += end->count < END_VALUES;
    for (size_t k = end->count - 1; k > at; k--) {
        end->values[k] = end->values[k - 1];
        end->repeats[k] = end->repeats[k - 1];
    }
    end->values[at] = value;
    end->repeats[at] = 1;
}

static column_end find_end(const supn_row_list *list, size_t column, double sign) {
    column_end end = {.sign = sign};
    for (size_t k = 0; k < list->count; k++)
        offer(&end, sign * supn_rows_value(list, column, k));
    return end;
}

/* Nines that fill a field, as in -99, 9999, -999.9 and 9.999e9; the -999.25 of well logs; or the
   limit of an integer type. */
static bool is_conventional(double value) {
    static const double limits[] = {INT16_MAX, UINT16_MAX, INT32_MAX, UINT32_MAX};
    const double size = fabs(value);
    for (size_t i = 0; i < SUPN_LENGTH(limits); i++)
        if (size == limits[i] || value == -limits[i] - 1)
            return true;
    char digits[32]; /* "9.99900e+03": as many as a float keeps, or all of a whole number */
    snprintf(digits, sizeof digits, "%.*e", size == floor(size) ? DBL_DIG - 1 : FLT_DIG - 1, size);
    const char *fraction = digits + 1 + strcspn(digits + 1, "0123456789");
    const size_t nines = strspn(fraction, "9"), zeros = strspn(fraction + nines, "0");
    const bool all_nines = digits[0] == '9' && fraction[nines + zeros] == 'e';
    return (all_nines && nines >= 2 && size > 99) || value == -99 || value == -999.25;
}

/* `far` is where the data end on the other side, times the end's sign. */
static double isolation(const column_end *end, size_t k, double far) {
    const double range = end->values[k + 1] - far;
    return range > 0 ? (end->values[k] - end->values[k + 1]) / range : 0;
}

static bool is_suspect(const column_end *end, size_t k, double far) {
    const double value = end->sign * end->values[k], next = end->sign * end->values[k + 1];
    const bool conventional = is_conventional(value);
    if (conventional && value < 0 && next >= 0)
        return true; /* the one negative value of a quantity that has none */
    if (end->count - k - 1 < LEAST_OTHERS)
        return false;
    double widest = 0;
    for (size_t j = k + 1; j + 1 < end->count; j++)
        widest = fmax(widest, end->values[j] - end->values[j + 1]);
    /* Levels that are decades apart are each isolated from those below them, and all alike. */
    const double own = isolation(end, k, far), usual = fmax(1, isolation(end, k + 1, far));
    if (conventional && end->values[k] - end->values[k + 1] > CONVENTIONAL_GAP * widest * usual)
        return true;
    return own / usual / usual > (end->repeats[k] > 1 ? REPEATED_ISOLATION : LONE_ISOLATION);
}

/* Counts the fill values among the outermost values at one end. The other end may have fill values
   too, so a column with values to spare is measured without that end's outermost value. */
static size_t count_fills(const column_end *end, const column_end *other) {
    const double far = -other->values[other->count == END_VALUES ? MOST_FILLS : 0];
    size_t fills = 0;
    for (size_t k = 0; k < MOST_FILLS && k + 1 < end->count; k++)
        if (is_suspect(end, k, far))
            fills = k + 1;
    return fills;
}

/* A whole conventional value that lies among the data gives itself away if it recurs, and makes up
   most of the column's whole numbers. Gives it, by Boyer and Moore's majority vote, or NaN. */
static double find_inner_fill(const supn_row_list *list, size_t column) {
    double leader = NAN;
    size_t lead = 0;
    for (size_t k = 0; k < list->count; k++) {
        const double value = supn_rows_value(list, column, k);
        if (value == 0 || value != floor(value))
            continue;
        leader = lead ? leader : value;
        lead = value == leader ? lead + 1 : lead - 1;
    }
    return lead >= LEAST_REPEATS && fabs(leader) >= 999 && is_conventional(leader) ? leader : NAN;
}

/* Appends "4-7, 12, ...", and counts the rows that hold the value. */
static size_t list_lines(const supn_row_list *list, size_t column, double value, supn_text *text) {
    const supn_table *table = list->roles->columns[column].table;
    size_t rows = 0, runs = 0;
    for (size_t k = 0; k < list->count; k++) {
        if (supn_rows_value(list, column, k) != value)
            continue;
        const size_t first = supn_table_row_line(table, list->rows[k]);
        size_t last = first;
        for (; k + 1 < list->count && supn_rows_value(list, column, k + 1) == value &&
               supn_table_row_line(table, list->rows[k + 1]) == last + 1;
             k++)
            last++;
        rows += last - first + 1;
        if (++runs <= LISTED_RUNS)
            supn_text_printf(text, "%s%zu", runs > 1 ? ", " : "", first);
        if (runs <= LISTED_RUNS && last > first)
            supn_text_printf(text, "-%zu", last);
    }
    supn_text_puts(text, runs > LISTED_RUNS ? ", ..." : "");
    return rows;
}

/* The same where lines do not place the cells: "rho[3,4], rho[3,5], ...". */
static size_t list_cells(const supn_row_list *list, size_t column, double value, supn_text *text) {
    size_t rows = 0;
    for (size_t k = 0; k < list->count; k++)
        if (supn_rows_value(list, column, k) == value && ++rows <= LISTED_RUNS)
            supn_text_printf(text, "%s%s", rows > 1 ? ", " : "",
                             supn_role_address(&list->roles->columns[column], list->rows[k]).text);
    supn_text_puts(text, rows > LISTED_RUNS ? ", ..." : "");
    return rows;
}

static supn_status report(supn_findings *findings, const supn_row_list *list, size_t column,
                          double value, supn_error *error) {
    const supn_role *role = &list->roles->columns[column];
    const supn_number number = supn_number_format(value);
    supn_text text = {0};
    const bool by_lines = supn_role_has_lines(role);
    supn_text_printf(&text, "%s: '%s' is exactly %s at %s", supn_table_origin(role->table),
                     role->name, number.text, by_lines ? "line " : "");
    const size_t rows = (by_lines ? list_lines : list_cells)(list, column, value, &text);
    supn_text_printf(&text,
                     " (%zu of %zu rows). That looks like a fill value, but was taken for data; if "
                     "it stands for a missing value, give --missing %s",
                     rows, list->count, number.text);
    return supn_findings_add(findings, "fill", &text, error);
}

static supn_status report_column(supn_findings *findings, const supn_row_list *list, size_t column,
                                 supn_error *error) {
    const column_end ends[] = {find_end(list, column, -1), find_end(list, column, 1)};
    double inner = ends->count > 1 ? find_inner_fill(list, column) : NAN;
    for (size_t side = 0; side < 2; side++) {
        const size_t fills = count_fills(&ends[side], &ends[!side]);
        for (size_t k = 0; k < fills; k++) {
            const double value = ends[side].sign * ends[side].values[k];
            inner = value == inner ? NAN : inner;
            SUPN_TRY(report(findings, list, column, value, error));
        }
    }
    return isnan(inner) ? SUPN_OK : report(findings, list, column, inner, error);
}

supn_status supn_fills_report(supn_findings *findings, const supn_row_list *list,
                              supn_error *error) {
    const supn_roles *roles = list->roles;
    for (size_t column = 0; column < roles->inputs + roles->outputs + roles->weighted; column++)
        SUPN_TRY(report_column(findings, list, column, error));
    return SUPN_OK;
}

supn_status supn_fills_warn(const supn_row_list *list, const supn_reporter *reporter,
                            supn_error *error) {
    supn_findings findings = {0};
    const supn_status status = supn_fills_report(&findings, list, error);
    supn_findings_tell(&findings, reporter);
    supn_findings_destroy(&findings);
    return status;
}
