/* The default fit against its peer, which is what the table's user would do without it.

   On a grid the peer is the better of multilinear and cubic interpolation, and elsewhere it is the
   least-squares polynomial of the best total degree. Either has the better of y and log y, where
   asinh stands in for the logarithm of an output with zeros. All this is chosen with hindsight, by
   the true error. */
#ifndef SUPN_CORPUS_SCORE_H
#define SUPN_CORPUS_SCORE_H

#include "trial.h"

typedef struct corpus_settings {
    uint64_t seed;
    size_t threads; /* 0 for all cores */
    double effort;  /* the share of its default budget that a search gets */
} corpus_settings;

/* Errors are RMS errors over the standard deviation of the output. */
typedef struct corpus_score {
    /* These two are true errors: in log space if the output spans decades, and otherwise of y. */
    double error, peer_error;
    const char *peer; /* "linear", "cubic" or "poly" */
    bool logarithmic;
    /* The error that the fit printed, and the true one, under the transform that the fit chose. */
    double printed, actual;
    size_t parameters;
    double seconds;
} corpus_score;

supn_status corpus_score_trial(const corpus_trial *trial, corpus_settings settings,
                               corpus_score *score, supn_error *error);

#endif
