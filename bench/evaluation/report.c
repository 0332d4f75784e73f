#include "report.h"

#include "machine.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define OF(id) (1u << (id))

/* The time of the fastest rival over that of the subject. */
typedef struct ratio {
    const char *label;
    contender_id subject;
    unsigned rivals;
    double mean, least; /* the targets, or 0 */
} ratio;

static const ratio comparisons[] = {
    {"C over `-Ofast` C tiled by hand", C_BATCH, OF(TILED_C), 0, 0},
    {"C by Clang over C", CLANG_BATCH, OF(C_BATCH), 0, 0},
    {"object over C", OBJECT_BATCH, OF(C_BATCH), 0, 0},
    {"object over C, one point", OBJECT_POINT, OF(C_POINT), 0, 0},
    {"`f32` over `f64`", C_SINGLE, OF(C_BATCH), 0, 0},
    {"`--scheme clenshaw` over `auto`", CLENSHAW, OF(OBJECT_BATCH), 0, 0},
    {"`--tolerance 1e-6` over exact", TOLERANT, OF(OBJECT_BATCH), 0, 0},
    {"the same with `--scheme basis`", TOLERANT_DENSE, OF(OBJECT_BATCH), 0, 0},
    {"values over Jacobians", OBJECT_BATCH, OF(JACOBIAN_BATCH), 0, 0},
    {"values over Jacobians, one point", OBJECT_POINT, OF(JACOBIAN_POINT), 0, 0},
};

static const ratio constructive_comparisons[] = {
    {"C over the bare polynomial", CONSTRUCTIVE_C, OF(BARE_POLYNOMIAL), 0, 0},
    {"object over the bare polynomial", CONSTRUCTIVE_OBJECT, OF(BARE_POLYNOMIAL), 0, 0},
};

static const double wanted_share_of_peak = 80, wanted_cost_of_a_weight = 2;

static void begin_row(const char *label) {
    printf("| %-42s |", label);
}

/* `more` holds the cells after the shapes. */
static void print_heading(const char *title, const race *races, size_t count, const char *more) {
    putchar('\n');
    begin_row(title);
    for (size_t s = 0; s < count; s++)
        printf(" %8s |", races[s].name);
    printf("%s\n| --- |", more);
    for (const char *bar = more; (bar = strchr(bar, '|')); bar++)
        count++;
    while (count--)
        fputs(" --- |", stdout);
    putchar('\n');
}

static void print_times(const race *races, size_t count) {
    print_heading("ns a point", races, count, " error |");
    for (contender_id id = 0; id < CONTENDER_COUNT; id++) {
        if (!races->of[id].entered)
            continue;
        double worst = NAN;
        begin_row(contenders[id].label);
        for (size_t s = 0; s < count; s++) {
            printf(" %8.1f |", races[s].of[id].nanoseconds);
            worst = fmax(worst, races[s].of[id].error);
        }
        printf(isnan(worst) ? " |\n" : " %.0e |\n", worst);
    }
}

/* Gathers a row's geometric mean and least, either of which a NaN makes NaN. */
typedef struct summary {
    double log_sum, least;
    size_t count;
} summary;

static void print_cell(summary *row, double value, int digits, const char *unit) {
    printf(" %7.*f%s |", digits, value, unit);
    row->log_sum += log(value);
    if (row->count++ == 0 || value < row->least || isnan(value))
        row->least = value;
}

static void end_row(summary row, double mean, double least, int digits, const char *unit) {
    const double measured = exp(row.log_sum / (double)row.count);
    printf(" %5.*f%s | %5.*f%s |", digits, measured, unit, digits, row.least, unit);
    if (mean)
        printf(" %g%s", mean, unit);
    if (least)
        printf(", none under %g%s", least, unit);
    if (mean)
        printf(": %s |", measured >= mean && row.least >= least ? "met" : "**missed**");
    putchar('\n');
}

static double fastest(const race *r, unsigned rivals) {
    double best = INFINITY;
    for (contender_id id = 0; id < CONTENDER_COUNT; id++) {
        const double time = r->of[id].nanoseconds;
        if (rivals & OF(id) && r->of[id].entered && (time < best || isnan(time)))
            best = time;
    }
    return best;
}

static void print_ratios(const ratio *rows, size_t row_count, const race *races, size_t count) {
    for (const ratio *r = rows; r < rows + row_count; r++) {
        if (!races->of[r->subject].entered || isinf(fastest(races, r->rivals)))
            continue;
        summary row = {0};
        begin_row(r->label);
        for (size_t s = 0; s < count; s++)
            print_cell(&row, fastest(&races[s], r->rivals) / races[s].of[r->subject].nanoseconds, 2,
                       "×");
        end_row(row, r->mean, r->least, 2, "×");
    }
}

static double weights(const race *r) {
    return (double)r->weights;
}

static double multiplies(const race *r) {
    return r->of[C_BATCH].multiplies;
}

static double additions(const race *r) {
    return r->of[C_BATCH].additions;
}

static double arithmetic(const race *r) {
    return multiplies(r) + additions(r);
}

static void print_share(const char *label, double (*operations)(const race *), const race *races,
                        size_t count) {
    if (isnan(operations(races)))
        return;
    summary row = {0};
    begin_row(label);
    for (const race *r = races; r < races + count; r++) {
        const double peak = weights(r) / r->of[PEAK].nanoseconds;
        print_cell(&row, 100 * operations(r) / r->of[C_BATCH].nanoseconds / peak, 0, "%");
    }
    end_row(row, wanted_share_of_peak, 0, 0, "%");
}

static void print_targets(const race *races, size_t count) {
    const ratio targets[] = {
        {races->of[ONNX].entered ? "batch over the fastest of the three peers"
                                 : "batch over the faster of the two peers",
         C_BATCH, OF(FAST_C) | OF(BLAS) | OF(ONNX), 2, 1.5},
        {"`f32` over ONNX Runtime's float32", C_SINGLE, OF(ONNX_SINGLE), 2, 0},
        {"one point over plain C", C_POINT, OF(PLAIN_C),
         strcmp(machine_vector_unit(), "AVX-512") == 0 ? 10 : 6, 0},
    };
    print_heading("generated C", races, count, "   mean |  least | target |");
    print_ratios(targets, SUPN_LENGTH(targets), races, count);
    print_share("share of peak: one FMA a weight", weights, races, count);
    print_share("share of peak: all multiplies, adds, FMAs", arithmetic, races, count);
}

static void print_count(const char *label, double (*operations)(const race *), const race *races,
                        size_t count) {
    if (isnan(operations(races)))
        return;
    begin_row(label);
    for (size_t s = 0; s < count; s++)
        printf(" %8.0f |", operations(&races[s]));
    putchar('\n');
}

static void print_work(const race *races, size_t count) {
    print_heading("the work in a point", races, count, "");
    print_count("weights", weights, races, count);
    print_count("C, batch: multiplies and FMAs executed", multiplies, races, count);
    print_count("C, batch: adds and subtractions executed", additions, races, count);
    for (contender_id id = 0; id < CONTENDER_COUNT; id++) {
        if (!*races->of[id].settings)
            continue;
        printf("| %s: best graph, batch |", contenders[id].label);
        for (size_t s = 0; s < count; s++)
            printf(" %s |", races[s].of[id].settings);
        putchar('\n');
    }
}

void report_networks(const race *races, size_t count) {
    double peak = NAN;
    for (size_t s = 0; s < count; s++)
        peak = fmax(peak, weights(&races[s]) / races[s].of[PEAK].nanoseconds);
    printf("The measured peak is %.1f G FMA/s.\n", peak);
    print_targets(races, count);
    print_times(races, count);
    print_heading("speed", races, count, "   mean |  least |");
    print_ratios(comparisons, SUPN_LENGTH(comparisons), races, count);
    print_work(races, count);
}

void report_constructive(const race *races, size_t count) {
    print_times(races, count);
    print_heading("speed", races, count, "   mean |  least |");
    print_ratios(constructive_comparisons, SUPN_LENGTH(constructive_comparisons), races, count);
}

void report_others(const race *races, size_t count) {
    print_times(races, count);
    print_heading("time a weight, over the first shape's", races, count, " most | target |");
    for (contender_id id = 0; id < CONTENDER_COUNT; id++) {
        if (!races->of[id].entered)
            continue;
        const double yardstick = races->of[id].nanoseconds / weights(races);
        double most = 0;
        begin_row(contenders[id].label);
        for (const race *r = races; r < races + count; r++) {
            const double cost = r->of[id].nanoseconds / weights(r) / yardstick;
            printf(" %7.2f× |", cost);
            most = cost > most || isnan(cost) ? cost : most;
        }
        printf(" %.2f× | %g×: %s |\n", most, wanted_cost_of_a_weight,
               most <= wanted_cost_of_a_weight ? "met" : "**missed**");
    }
    print_work(races, count);
}
