/* A SUPN that needs no training to be as good as a polynomial on its index set: the constructive
   theorems of the paper. */
#ifndef SUPN_TRAINER_DIRECT_CONSTRUCTIVE_H
#define SUPN_TRAINER_DIRECT_CONSTRUCTIVE_H

#include "data/samples.h"
#include "model.h"

typedef enum supn_sense {
    SUPN_SENSE_L2,  /* the best polynomial under the rows' weights */
    SUPN_SENSE_LINF /* the best under those times Chebyshev's density, which is near minimax */
} supn_sense;

typedef struct supn_construction {
    supn_sense sense;
    /* The paper's delta. All over the box, each output is within this share of its polynomial's RMS
       error from that polynomial, or within rounding error. More gives smaller outer weights. */
    double slack;
    size_t threads;
} supn_construction;

/* parameters[P] hold a SUPN's random start. Its first neurons come to carry the polynomials, and
   the others keep their inner weights and get outer weights of 0. Needs a neuron for each output.
 */
supn_status supn_construct(const supn_shape *shape, const supn_samples *samples,
                           supn_construction how, double *parameters, supn_error *error);

#endif
