#include "scale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Linear ranges stay within these, so that differences and steps are normal numbers. */
static const double largest = 4e307, narrowest = 1e-300;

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
    if (scale->log) {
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
    if (scale->log)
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

size_t supn_scale_ticks(const supn_scale *scale, supn_tick ticks[SUPN_MOST_TICKS]) {
    const double low = scale->low, high = scale->high, decades = high - low;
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
