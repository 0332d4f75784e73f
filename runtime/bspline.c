#include "bspline.h"

#include <math.h>

/* At a distance u from its middle, in knots, a spline is ((2 - u)+^3 - 4 (1 - u)+^3) / 6. */
void supn_bspline(unsigned m, double x, double g[4]) {
    const double offset = (x - SUPN_KAN_FIRST_KNOT) / SUPN_KAN_SPACING - (m + 2);
    const double outer = fmax(2 - fabs(offset), 0), inner = fmax(1 - fabs(offset), 0);
    const double rate = (offset < 0 ? 1 : -1) / SUPN_KAN_SPACING;
    g[0] = (outer * outer * outer - 4 * inner * inner * inner) / 6;
    g[1] = (outer * outer - 4 * inner * inner) / 2 * rate;
    g[2] = (outer - 4 * inner) * rate * rate;
    g[3] = ((outer > 0) - 4 * (inner > 0)) * rate * rate * rate;
}

void supn_silu(double x, double g[4]) {
    const double small = exp(-fabs(x));
    const double s = (x < 0 ? small : 1) / (1 + small), s1 = small / ((1 + small) * (1 + small));
    const double s2 = s1 * (1 - 2 * s), s3 = s1 * (1 - 6 * s1);
    g[0] = x * s;
    g[1] = x * s1 + s;
    g[2] = x * s2 + 2 * s1;
    g[3] = x * s3 + 3 * s2;
}
