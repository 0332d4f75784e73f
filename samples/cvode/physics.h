/* The exact physics: the rate at which a nuclear fuel burns, in scaled units. */
#ifndef PHYSICS_H
#define PHYSICS_H

#include <math.h>

/* Gamow's tunnelling factor averaged over a Maxwellian, by the trapezoid rule in log E, times
 * Salpeter's screening factor, to which the fuel's ions add. */
static inline double exact_rate(double fuel, double temperature) {
    const double step = 0.15;
    double sum = 0;
    for (int node = 0; node < 40; node++) {
        double energy = 0.4 * exp(node * step);
        sum += step * energy * exp(-energy / temperature - 20 / sqrt(energy));
    }
    double per_volume = pow(temperature, -1.5);
    return 1e7 * sum * per_volume * exp(0.3 * sqrt(1 + fuel) * per_volume);
}

#endif
