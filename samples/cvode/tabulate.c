/* Prints the burning rate at evenly scattered points. */
#include "physics.h"

#include <stdio.h>

int main(void) {
    puts("fuel,temperature,rate");
    for (int row = 1; row <= 1500; row++) {
        double fuel = fmod(row * sqrt(2), 1), temperature = 1 + 2.5 * fmod(row * sqrt(3), 1);
        printf("%.17g,%.17g,%.17g\n", fuel, temperature, exact_rate(fuel, temperature));
    }
    return ferror(stdout);
}
