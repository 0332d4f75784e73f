/* The SUPN paper's own code, through bench/peers/authors.py. It is slow, so each fit is made once
   and kept in build/authors-results; delete that file to measure again. */
#ifndef SUPN_BENCH_AUTHORS_H
#define SUPN_BENCH_AUTHORS_H

#include "paper.h"

/* The medians over the case's seeds. A failure ends the program. */
paper_result authors_result(const paper_case *which);

#endif
