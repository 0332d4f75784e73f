/* The formulas have the shapes of physical laws. Their coefficients are only plausible, and they
 * describe no real substance or machine. Each comment names the inputs in their order. */
#include "cases.h"

#include <math.h>
#include <string.h>

static double square(double x) {
    return x * x;
}

/* Rises from 0 to 1 as x passes through 0. */
static double step(double x) {
    return (1 + tanh(x)) / 2;
}

/* An Einstein solid's heat capacity: temperature. */
static double heat_capacity(const double *x) {
    const double u = 150 / x[0];
    return square(u / sinh(u));
}

/* A cross section with two resonances: energy. */
static double resonances(const double *x) {
    return 2 / sqrt(x[0]) + 9 / (1 + square((x[0] - 3.3) / 0.12)) +
           4 / (1 + square((x[0] - 7.1) / 0.3));
}

/* A fusion rate, which its source writes as 0 below a floor: temperature. */
static double fusion_rate(const double *x) {
    const double rate = 1e7 * pow(x[0], -2.0 / 3) * exp(-7.5 / cbrt(x[0]));
    return rate < 1e-21 ? 0 : rate;
}

/* A van der Waals gas's pressure above its critical point: reduced density and temperature. */
static double dense_gas(const double *x) {
    return 8 * x[0] * x[1] / (3 - x[0]) - 3 * square(x[0]);
}

/* A liquid's viscosity, after Vogel: temperature and pressure. */
static double viscosity(const double *x) {
    return 0.03 * exp(520 / (x[0] - 150) + 0.002 * x[1] * (300 / x[0]));
}

/* The temperature across a curved flame: two coordinates. */
static double flame(const double *x) {
    return 300 + (1500 + 200 * x[1]) * step(25 * (x[0] - 0.35 - 0.3 * square(x[1])));
}

/* The temperature of a fluid that boils between two enthalpies: enthalpy and pressure. */
static double boiling(const double *x) {
    const double liquid = 0.2 + 0.2 * sqrt(x[1]), vapour = 0.85 - 0.2 * square(x[1]);
    return 1 + 0.5 * sqrt(x[1]) + 2 * fmin(x[0] - liquid, 0) + 3 * fmax(x[0] - vapour, 0);
}

/* A density that jumps at the saturation line: temperature and pressure. */
static double condensation(const double *x) {
    return x[1] > exp(4 * (1 - 1 / x[0])) ? 3 - 1.5 * x[0] + 0.05 * x[1] : 0.3 * x[1] / x[0];
}

/* A heat capacity whose ridge widens away from the critical point: temperature and pressure. */
static double ridge(const double *x) {
    const double width = 0.02 + 0.08 * (x[1] - 1);
    return 1 + 0.3 * x[0] + 0.3 / width / (1 + square((x[0] - 0.8 - 0.2 * x[1]) / width));
}

/* The ionised fraction of a gas, after Saha: temperature and density. */
static double ionisation(const double *x) {
    const double ratio = 2.4e21 * pow(x[0], 1.5) * exp(-1.58e5 / x[0]) / x[1];
    return 2 / (1 + sqrt(1 + 4 / ratio));
}

/* A rate of evaporation, which is 0 below a threshold: temperature and pressure. */
static double evaporation(const double *x) {
    return pow(fmax(x[0] - 0.3 - 0.3 * sqrt(x[1]), 0), 1.5) / (0.5 + x[1]);
}

/* A compressor's efficiency: flow and speed. It runs between surge and choke. */
static double efficiency(const double *x) {
    return 0.88 * exp(-4 * square(x[0] / (0.3 + 0.5 * x[1]) - 1)) - 0.1 * square(x[1] - 0.7);
}

static bool between_surge_and_choke(const double *x) {
    return fabs(x[0] - 0.3 - 0.5 * x[1]) < 0.3;
}

/* A wing's lift through its stall: angle of attack and Reynolds number. */
static double lift(const double *x) {
    const double stalled = step((x[0] - 12 - 1.5 * log(x[1] / 1e5)) / 1.5);
    return (1 - stalled) * (0.2 + 0.105 * x[0]) + stalled * (0.6 + 0.015 * x[0]);
}

/* An engine's thrust: Mach number, altitude and throttle. The tropopause is a kink. */
static double thrust(const double *x) {
    const double temperature = 1 - 0.0226 * fmin(x[1], 11);
    const double density = pow(temperature, 4.26) * exp(-0.158 * fmax(x[1] - 11, 0));
    return pow(density, 0.8) * (1 - 0.5 * x[0] + 0.4 * square(x[0])) * pow(x[2], 1.4);
}

/* A reaction's rate in its fall-off range: temperature, pressure and a third body's share. */
static double fall_off(const double *x) {
    const double reduced = 40 * x[1] * (1 + 5 * x[2]) * pow(x[0] / 300, -2.5);
    return 1e12 * exp(-14000 / x[0]) * reduced / (1 + reduced);
}

/* A pipe's Nusselt number: Reynolds and Prandtl numbers, roughness and length. */
static double nusselt(const double *x) {
    const double friction = 0.25 / square(log10(x[2] / 3.7 + 5.7 / pow(x[0], 0.9)));
    return friction / 8 * x[0] * x[1] * (1 + pow(x[3], -0.7)) /
           (1 + 12.7 * sqrt(friction / 8) * (pow(x[1], 2.0 / 3) - 1));
}

/* A driven oscillator's amplitude: frequency, damping and stiffness. */
static double oscillator(const double *x) {
    return 1 / hypot(x[2] - square(x[0]), 2 * x[1] * x[0]);
}

/* A cell's voltage: charge, current, temperature and age. */
static double voltage(const double *x) {
    return 3.4 + 0.7 * x[0] - 0.5 * exp(-12 * x[0]) -
           0.05 * asinh(x[1]) * (1 + x[3]) * exp(1500 * (1 / x[2] - 1 / 298.0));
}

/* Transonic drag: Mach number, lift, thickness, sweep and aspect ratio. */
static double drag(const double *x) {
    const double critical = (0.87 - x[2] - 0.1 * x[1]) / sqrt(cos(x[3]));
    return 0.015 + 0.05 * x[2] + square(x[1]) / (2.7 * x[4]) +
           0.04 * step(18 * (x[0] - critical - 0.05));
}

#define EVEN(low, high, levels)                                                                    \
    { low, high, levels, CORPUS_EVEN }
#define LOG(low, high, levels)                                                                     \
    { low, high, levels, CORPUS_LOGARITHMIC }
#define GRADED(low, high, levels)                                                                  \
    { low, high, levels, CORPUS_GRADED }
#define DRAWN(low, high) EVEN(low, high, 0)

static const corpus_case cases[] = {
    {"heat_capacity", "smooth, coarse", heat_capacity, 1, .axes = {GRADED(40, 900, 12)}},
    {"resonances", "peaked", resonances, 1, .axes = {EVEN(1, 10, 150)}},
    {"fusion_rate", "decades, zeros", fusion_rate, 1, .axes = {LOG(0.001, 10, 100)}},
    {"dense_gas", "smooth", dense_gas, 2, .axes = {EVEN(0.05, 2.2, 20), GRADED(1.05, 3, 14)}},
    {"viscosity", "smooth, coarse", viscosity, 2, .axes = {GRADED(270, 450, 8), EVEN(1, 400, 6)}},
    {"flame", "front", flame, 2, .axes = {EVEN(0, 1, 24), EVEN(0, 1, 20)}},
    {"boiling", "kinked", boiling, 2, .axes = {EVEN(0, 1, 36), GRADED(0.05, 1, 28)}},
    {"condensation", "jumping", condensation, 2, .axes = {EVEN(0.6, 1, 40), EVEN(0.05, 1.2, 40)}},
    {"ridge", "peaked", ridge, 2, .axes = {EVEN(0.8, 1.5, 44), GRADED(1, 2, 24)}},
    {"ionisation", "decades", ionisation, 2, .axes = {LOG(3e3, 5e4, 30), LOG(1e16, 1e24, 17)}},
    {"evaporation", "kinked, zeros", evaporation, 2, .axes = {EVEN(0, 1, 25), EVEN(0.1, 1, 19)}},
    {"efficiency", "smooth, cut to an envelope", efficiency, 2,
     .axes = {EVEN(0.1, 1.05, 28), EVEN(0.2, 1, 16)}, .envelope = between_surge_and_choke},
    {"lift", "front, noisy, in sweeps", lift, 2, .axes = {DRAWN(-5, 22), LOG(1e5, 3e6, 8)},
     .draws = 60, .noise = 0.005},
    {"thrust", "kinked, holes", thrust, 3,
     .axes = {EVEN(0, 0.9, 10), EVEN(0, 15, 13), GRADED(0.2, 1, 8)}, .lost = 0.1},
    {"fall_off", "decades", fall_off, 3,
     .axes = {EVEN(400, 2400, 14), LOG(0.01, 100, 9), EVEN(0, 1, 6)}},
    {"oscillator", "peaked, scattered", oscillator, 3,
     .axes = {DRAWN(0.2, 2), DRAWN(0.06, 0.4), DRAWN(0.7, 1.5)}, .draws = 1500},
    {"nusselt", "smooth, coarse", nusselt, 4,
     .axes = {LOG(4e3, 1e6, 8), LOG(0.7, 50, 7), LOG(1e-5, 1e-2, 6), GRADED(10, 100, 6)}},
    {"voltage", "noisy, scattered", voltage, 4,
     .axes = {DRAWN(0, 1), DRAWN(-3, 3), DRAWN(260, 320), DRAWN(0, 1)}, .draws = 800,
     .noise = 0.004},
    {"drag", "front, scattered", drag, 5,
     .axes = {DRAWN(0.5, 0.95), DRAWN(0, 0.8), DRAWN(0.08, 0.15), DRAWN(0, 0.6), DRAWN(6, 12)},
     .draws = 2000},
};

const corpus_case *corpus_case_at(size_t position) {
    return position < sizeof cases / sizeof *cases ? &cases[position] : NULL;
}

const corpus_case *corpus_case_find(const char *name) {
    size_t k = 0;
    while (corpus_case_at(k) && strcmp(cases[k].name, name) != 0)
        k++;
    return corpus_case_at(k);
}
