/* Which of the measured models is the most accurate, and the verdict that says so. */
#include "compare/compare.h"

#include <math.h>

static double ranked(double error) {
    return isnan(error) ? INFINITY : error;
}

double supn_compare_worst(const supn_comparison *comparison, size_t entry) {
    double worst = 0;
    for (size_t q = 0; q < comparison->first->output_count; q++)
        worst = fmax(worst, ranked(supn_errors_get(&comparison->entries[entry].errors[q],
                                                   comparison->metric)));
    return worst;
}

bool supn_compare_is_best(const supn_comparison *comparison, size_t entry, size_t output,
                          supn_metric metric) {
    const double own = supn_errors_get(&comparison->entries[entry].errors[output], metric);
    for (size_t e = 0; e < comparison->ranked; e++)
        if (supn_errors_get(&comparison->entries[e].errors[output], metric) < own)
            return false;
    return entry < comparison->ranked && comparison->ranked > 1 && isfinite(own);
}

/* The most accurate of the entries before `end`, leaving out `skipped`. The first one wins a
   tie. */
static size_t find_best(const supn_comparison *comparison, size_t end, size_t skipped) {
    size_t best = skipped == 0;
    for (size_t e = best + 1; e < end; e++)
        if (e != skipped &&
            supn_compare_worst(comparison, e) < supn_compare_worst(comparison, best))
            best = e;
    return best;
}

static void put_standing(supn_comparison *comparison, size_t entry) {
    supn_text_printf(&comparison->verdict, "%.2e", supn_compare_worst(comparison, entry));
    if (!isnan(comparison->entries[entry].nanoseconds))
        supn_text_printf(&comparison->verdict, " at %.1f ns a point",
                         comparison->entries[entry].nanoseconds);
}

/* Splines that are not ranked get a sentence of their own, unless they have seen the rows. */
static void put_splines(supn_comparison *comparison) {
    const size_t linear = comparison->ranked, cubic = linear + 1;
    if (cubic >= comparison->count ||
        supn_compare_has_seen(comparison, &comparison->entries[cubic]))
        return;
    const size_t better =
        supn_compare_worst(comparison, linear) < supn_compare_worst(comparison, cubic) ? linear
                                                                                       : cubic;
    supn_text_printf(&comparison->verdict, " %s interpolation of the table %s ",
                     better == linear ? "Multilinear" : "Cubic",
                     supn_compare_worst(comparison, better) <
                             supn_compare_worst(comparison, comparison->best)
                         ? "is more accurate, with"
                         : "reaches");
    put_standing(comparison, better);
    supn_text_puts(&comparison->verdict, ".");
}

/* Names the best entry and its nearest rival. If a baseline wins, its rival is the best of the
   user's models. */
void supn_compare_give_verdict(supn_comparison *comparison, size_t given) {
    supn_text *text = &comparison->verdict;
    const size_t best = comparison->best = find_best(comparison, comparison->ranked, SIZE_MAX);
    const size_t next = find_best(comparison, best < given ? comparison->ranked : given, best);
    const bool alone = comparison->ranked == 1;
    const bool tied =
        !alone && supn_compare_worst(comparison, best) == supn_compare_worst(comparison, next);
    supn_text_puts(text, supn_compare_is_one_fold(comparison) ? "On one fold of the search, " : "");
    supn_text_printf(text, "%s%s %s%s error of ", comparison->entries[best].name,
                     alone  ? " reaches"
                     : tied ? " ties for the most accurate, with"
                            : " is the most accurate, with",
                     comparison->first->output_count > 1     ? "a worst "
                     : comparison->metric != SUPN_METRIC_RMS ? "a "
                                                             : "an ",
                     supn_metric_name(comparison->metric));
    put_standing(comparison, best);
    if (!alone) {
        supn_text_puts(text, ", against ");
        put_standing(comparison, next);
        supn_text_printf(text, " for %s", comparison->entries[next].name);
    }
    supn_text_puts(text, ".");
    put_splines(comparison);
}
