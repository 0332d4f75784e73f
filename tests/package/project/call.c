#include "curve.h"

#include <stdio.h>

int main(void) {
    double x = 0.5, y = 0;
    curve_eval(&x, &y);
    printf("%.3f\n", y);
    return 0;
}
