/* Tabulates the pressure of an ideal electron gas of any degeneracy and speed, as in a star of
   helium, carbon or oxygen, without pairs. Each row costs a root search over quadratures.

   usage: tabulate ROWS FIRST >table.csv, for the Halton points from number FIRST on. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* In CGS units. */
static const double pi = 3.141592653589793, boltzmann = 1.380649e-16;
static const double rest_energy = 8.1871057769e-7, compton_length = 3.8615926796e-11;
static const double mass_per_electron = 2 * 1.6605390666e-24;

/* Lengths are in reduced Compton wavelengths and energies in m c^2. */
typedef struct gas {
    double number, number_slope, pressure; /* the slope is by eta */
} gas;

/* Integrating by parts makes a warm gas an average of cold ones, over Fermi energies theta u^2,
   weighted by the slope of the Fermi-Dirac step. The integrand is even in u and decays fast, so
   the midpoint rule converges exponentially. */
static gas warm_gas(double eta, double theta) {
    enum { NODES = 160 };
    const double low = sqrt(fmax(eta - 40, 0)), step = (sqrt(fmax(eta, 0) + 45) - low) / NODES;
    gas sum = {0, 0, 0};
    for (int k = 0; k < NODES; k++) {
        const double u = low + (k + 0.5) * step, boltzmann_factor = exp(eta - u * u);
        const double empty = 1 / (1 + boltzmann_factor), filled = boltzmann_factor * empty;
        const double weight = filled * empty * 2 * u * step / (3 * pi * pi);
        const double energy = theta * u * u, p = sqrt(energy * (energy + 2));
        sum.number += weight * p * p * p;
        sum.number_slope += weight * p * p * p * (empty - filled);
        sum.pressure += weight * (p * (2 * p * p - 3) * (1 + energy) + 3 * asinh(p)) / 8;
    }
    return sum;
}

/* Newton's method on log number(eta), which is concave, from the cold gas's Fermi energy. */
static double pressure(double density, double temperature) {
    const double volume = pow(compton_length, 3), theta = boltzmann * temperature / rest_energy;
    const double number = density / mass_per_electron * volume;
    double eta = (hypot(1, cbrt(3 * pi * pi * number)) - 1) / theta;
    for (int iteration = 0; iteration < 50; iteration++) {
        const gas g = warm_gas(eta, theta);
        const double miss = log(number / g.number);
        if (fabs(miss) < 1e-11)
            return g.pressure * rest_energy / volume;
        eta += miss * g.number / g.number_slope;
    }
    return NAN;
}

static double halton(long index, int base) {
    double value = 0, digit = 1;
    for (; index > 0; index /= base) {
        digit /= base;
        value += digit * (double)(index % base);
    }
    return value;
}

/* Crowds points towards 0 and 1, as Chebyshev nodes do: a fit is least constrained at the edges. */
static double crowd(double share) {
    return (1 - cos(pi * share)) / 2;
}

int main(int argc, char **argv) {
    const long rows = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
    if (rows < 1) {
        fputs("usage: tabulate ROWS FIRST >table.csv\n", stderr);
        return 2;
    }
    const long first = strtol(argv[2], NULL, 10);
    clock_t spent = 0;
    puts("density,temperature,pressure");
    for (long k = first; k < first + rows; k++) {
        const double density = pow(10, 1 + 6 * crowd(halton(k, 2)));
        const double temperature = pow(10, 7 + 1.5 * crowd(halton(k, 3)));
        const clock_t start = clock();
        const double exact = pressure(density, temperature);
        spent += clock() - start;
        printf("%.17g,%.17g,%.17g\n", density, temperature, exact);
    }
    fprintf(stderr, "%ld rows of exact physics: %.0f ns a point\n", rows,
            1e9 * (double)spent / CLOCKS_PER_SEC / (double)rows);
    return 0;
}
