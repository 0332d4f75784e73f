#include "scale.h"

#include "transform.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Linear ranges stay within these, so that differences and steps are normal numbers. */
static const double largest = 4e307, narrowest = 1e-300;
/* The shortest range of asinh(value / knee) that is drawn with its knee: about one decade. */
static const double least_bent_range = 2.3;

/* These take a value to its coordinate on a scale that has a knee, and back. */

static double bend(const supn_scale *scale, double value) {
    return supn_transform_asinh.forward(value, scale->knee);
}

static double unbend(const supn_scale *scale, double coordinate) {
    return fmin(fmax(supn_transform_asinh.inverse(coordinate, scale->knee), -largest), largest);
}

void supn_scale_include(supn_scale *scale, double value) {
    if (!isfinite(value))
        return;
    if (!scale->seen || value < scale->min)
        scale->min = value;
    if (!scale->seen || value > scale->max)
        scale->max = value;
    if (value > 0 && (scale->positive == 0 || value < scale->positive))
        scale->positive = value;
    scale->seen = true;
}

void supn_scale_fix(supn_scale *scale, double margin) {
    scale->log = scale->log && scale->positive > 0;
    scale->floored = scale->log && scale->min <= 0;
    double low = fmin(fmax(scale->min, -largest), largest);
    double high = fmin(fmax(scale->max, -largest), largest);
    /* Over a short range the bend would hardly show, and a linear scale has better ticks. */
    if (scale->knee > 0 && !(bend(scale, high) - bend(scale, low) >= least_bent_range))
        scale->knee = 0;
    if (scale->knee > 0) {
        low = bend(scale, low);
        high = bend(scale, high);
    } else if (scale->log) {
        low = log10(fmax(scale->positive, narrowest)) - (scale->floored ? 0.5 : 0);
        high = log10(fmax(high, narrowest));
    }
    double pad = margin * (high - low);
    if (scale->log ? high - low < 1e-9 : high - low <= fmax(1e-12 * fabs(high), narrowest))
        pad = scale->log || scale->integer || fabs(high) < 1e-290 ? fmax(1, 1e-9 * fabs(high))
                                                                  : fabs(high) / 10;
    scale->low = low - pad;
    scale->high = high + pad;
}

double supn_scale_place(const supn_scale *scale, double value) {
    if (scale->knee > 0)
        value = bend(scale, value);
    else if (scale->log)
        value = value > 0 ? log10(value) : scale->low;
    const double place = (value - scale->low) / (scale->high - scale->low);
    return place > 1 ? 1 : place > 0 ? place : 0;
}

/* The tick at digits × 10^power, spelled from the integers so that no rounding shows. */
static supn_tick spell(long long digits, int power, bool scientific) {
    supn_tick tick = {.value = (double)digits * pow(10, power), .text = "0"};
    if (!digits)
        return tick;
    const char *sign = digits < 0 ? "−" : "";
    for (digits = llabs(digits); digits % 10 == 0; digits /= 10)
        power++;
    char d[20];
    const int length = snprintf(d, sizeof d, "%lld", digits), whole = length + power;
    static const char zeros[] = "00000000";
    if (scientific) {
        snprintf(tick.exponent, sizeof tick.exponent, "%s%d", whole < 1 ? "−" : "",
                 abs(whole - 1) % 1000);
        if (digits == 1)
            snprintf(tick.text, sizeof tick.text, "%s10", sign);
        else
            snprintf(tick.text, sizeof tick.text, "%s%c%s%s×10", sign, d[0], d[1] ? "." : "",
                     d + 1);
    } else if (power >= 0) {
        snprintf(tick.text, sizeof tick.text, "%s%s%.*s", sign, d, power, zeros);
    } else if (whole > 0) {
        snprintf(tick.text, sizeof tick.text, "%s%.*s.%.15s", sign, whole, d, d + whole);
    } else {
        snprintf(tick.text, sizeof tick.text, "%s0.%.*s%s", sign, -whole, zeros, d);
    }
    return tick;
}

/* Multiples of 1, 2 or 5 times a power of ten. */
static size_t linear_ticks(double low, double high, bool integer, supn_tick *ticks) {
    const double size = fmax(fabs(low), fabs(high));
    const double rough = fmax((high - low) / 6, integer ? 1 : 0);
    const int power = (int)floor(log10(rough));
    const double unit = pow(10, power), ratio = rough / unit;
    const int step = ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10;
    size_t count = 0;
    for (long long k = (long long)ceil(low / unit / step - 1e-9);
         (double)k <= high / unit / step + 1e-9 && count < SUPN_MOST_TICKS; k++)
        ticks[count++] = spell(k * step, power, size >= 1e5 || size < 2e-3);
    return count;
}

/* For a scale with a knee: zero, and round numbers of either sign. Working outwards from zero, a
   number is taken if it lies at least 1 / BENT_TICKS of the range beyond the last one taken. */
static size_t bent_ticks(const supn_scale *scale, supn_tick *ticks) {
    enum { BENT_TICKS = 8, LEAST_POWER = -300 };
    static const int digits[] = {1, 2, 5};
    const double low = scale->low, high = scale->high, gap = (high - low) / BENT_TICKS;
    const size_t each = gap < M_LN2 ? SUPN_LENGTH(digits) : 1;
    const double nearest = fmax(0, fmax(low, -high)), farthest = fmax(-low, high);
    const int last_power = (int)floor(log10(unbend(scale, farthest)) + 1e-9);
    const bool scientific = last_power > 4 || unbend(scale, fmax(nearest, gap)) < 2e-3;
    struct {
        int digit, power;
        double at;
    } taken[BENT_TICKS + 1];
    size_t sizes = 0, count = 0;
    double next = nearest > 0 ? nearest : gap;
    for (int power = (int)fmax(log10(scale->knee) - 2, LEAST_POWER); power <= last_power; power++)
        for (size_t i = 0; i < each && sizes < SUPN_LENGTH(taken); i++) {
            const double at = bend(scale, digits[i] * pow(10, power));
            if (at < next || at > farthest)
                continue;
            taken[sizes].digit = digits[i];
            taken[sizes].power = power;
            taken[sizes++].at = at;
            next = at + gap;
        }
    for (size_t k = sizes; k-- > 0;)
        if (-taken[k].at >= low)
            ticks[count++] = spell(-taken[k].digit, taken[k].power, scientific);
    if (nearest == 0)
        ticks[count++] = spell(0, 0, scientific);
    for (size_t k = 0; k < sizes; k++)
        if (taken[k].at <= high)
            ticks[count++] = spell(taken[k].digit, taken[k].power, scientific);
    return count;
}

size_t supn_scale_ticks(const supn_scale *scale, supn_tick ticks[SUPN_MOST_TICKS]) {
    const double low = scale->low, high = scale->high, decades = high - low;
    if (scale->knee > 0)
        return bent_ticks(scale, ticks);
    if (!scale->log)
        return linear_ticks(low, high, scale->integer, ticks);
    if (decades < 0.8)
        return linear_ticks(pow(10, low), pow(10, fmin(high, 308)), scale->integer, ticks);
    static const int digits[] = {1, 2, 5};
    const size_t each = decades < 2.2 ? 3 : 1;
    const int stride = (int)ceil(decades / 7);
    const bool scientific = each == 1 || low < -2.5 || high > 4.5;
    size_t count = 0;
    for (int power = (int)floor(low); power <= high + 1e-9; power++)
        for (size_t i = 0; i < each && power % stride == 0 && count < SUPN_MOST_TICKS; i++) {
            const double at = power + log10(digits[i]);
            if (at >= low - 1e-9 && at <= high + 1e-9 && at < 308.2 &&
                !(scale->integer && power < 0))
                ticks[count++] = spell(digits[i], power, scientific);
        }
    return count;
}
