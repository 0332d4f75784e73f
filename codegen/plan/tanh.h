/* Approximations of tanh, fitted when a model is compiled.

   All have the form tanh r = O / E, with O = r P(r^2) and E = Q(r^2), so they keep their relative
   accuracy near 0. A neuron whose argument stays small uses that as it is: Q = 1 gives a
   polynomial, and P = Q = 1 the identity. Otherwise the argument is first reduced. With
   z = k ln(2)/2 + r and h = (2^k - 1)/2, the addition theorem gives

       tanh z = (O + h (E + O)) / (E + h (E + O)),

   which is the same fraction at k = 0, and so just as accurate there. */
#ifndef SUPN_CODEGEN_PLAN_TANH_H
#define SUPN_CODEGEN_PLAN_TANH_H

#include <stdbool.h>
#include <stddef.h>

enum { TANH_MAX_TERMS = 6 };

typedef struct tanh_form {
    bool reduce;
    double clamp; /* |z| is first limited to this; 0 for no need */
    double bound; /* the form holds for |z| up to this */
    unsigned p_count, q_count;
    double p[TANH_MAX_TERMS], q[TANH_MAX_TERMS]; /* from the constant term up */
    double error;                                /* relative, in exact arithmetic */
} tanh_form;

/* The cheapest form with a relative error of at most `error` for |z| <= bound. */
tanh_form tanh_choose(double bound, double error, bool single);
/* The relative error below which a form is as good as exact. */
double tanh_rounding(bool single);
/* Whether no product of one of the weights and three denominators can overflow. */
bool tanh_may_fuse(const tanh_form *form, const double *weights, size_t count, bool single);
/* In multiply-adds, roughly. */
double tanh_cost(const tanh_form *form);

#endif
