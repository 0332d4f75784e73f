/* The functions on a KAN's edges: SiLU, and 8 cubic B-splines on 12 uniform knots from -2.2 to 2.2.
 */
#ifndef SUPN_RUNTIME_BSPLINE_H
#define SUPN_RUNTIME_BSPLINE_H

enum {
    SUPN_KAN_SPLINES = 8,
    SUPN_KAN_EDGE = 2 + SUPN_KAN_SPLINES /* parameters: b, s, c_0, ... */
};
#define SUPN_KAN_FIRST_KNOT (-2.2)
#define SUPN_KAN_SPACING 0.4

/* g[4]: the value at x and its first three derivatives. Spline m begins at knot m. */
void supn_bspline(unsigned m, double x, double g[4]);
void supn_silu(double x, double g[4]);

#endif
