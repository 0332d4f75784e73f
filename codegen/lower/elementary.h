/* Elementary functions for generated code, which has no libm. The longer ones are functions of the
   module, made once for each type that needs them. */
#ifndef SUPN_CODEGEN_LOWER_ELEMENTARY_H
#define SUPN_CODEGEN_LOWER_ELEMENTARY_H

#include "lower/lower.h"
#include "plan/tanh.h"

ir_value lower_tanh(const kernel *k, const tanh_form *form, ir_value z);
/* The sum of c[j] tanh z[j] over at most three neurons, with one division. */
ir_value lower_tanh_sum(const kernel *k, const tanh_form *form, unsigned count, const ir_value *c,
                        const ir_value *z);
/* g[0..order]: tanh z and its derivatives. */
void lower_tanh_jet(const kernel *k, const tanh_form *form, ir_value z, ir_value *g);
/* exp x, by the plan's short exp if it has one. The result saturates at the largest and smallest
   normal numbers. */
ir_value lower_exp(const kernel *k, ir_value x);
/* log x, for a positive normal x that is not within a factor of 4 of overflow or underflow. */
ir_value lower_log(const kernel *k, ir_value x);
/* The same by the plan's short log, if it has one. Only the inputs' transforms have paid for it. */
ir_value lower_input_log(const kernel *k, ir_value x);
/* log((1 + s) / (1 - s)), to full relative accuracy for |s| up to the reach. */
#define LOG_QUOTIENT_REACH 0.17
ir_value lower_log_quotient(const kernel *k, ir_value s);
/* sinh x, for |x| <= 1. */
ir_value lower_small_sinh(const kernel *k, ir_value x);
/* sqrt(x^2 + y^2), for x >= 0 and a positive normal y. No square is formed that could overflow.
   Its relative error is at most the error of the plan's short log. */
ir_value lower_hypot(const kernel *k, ir_value x, ir_value y);

#endif
