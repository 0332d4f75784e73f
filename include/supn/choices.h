/* The words that options accept, for a program that shows them in its help or checks them early.

   Each function gives the word at a position, counted from 0, and NULL past the last. The strings
   are constants. supn_compare_metric and supn_sample_target list their words in the same way. */
#ifndef SUPN_CHOICES_H
#define SUPN_CHOICES_H

#include <stddef.h>
#include <supn/status.h>

/* A word's position is its value as a supn_outside. The runtime library has this function too. */
SUPN_API const char *supn_outside_name(size_t position);

/* For the fields `family`, `optimizer`, `init` and `metric` of supn_fit_options. Each list begins
   with the default. */
SUPN_API const char *supn_fit_family_name(size_t position);
SUPN_API const char *supn_fit_optimizer_name(size_t position);
SUPN_API const char *supn_fit_init_name(size_t position);
SUPN_API const char *supn_fit_metric_name(size_t position);
/* A word's value as a supn_fit_index_set is SUPN_FIT_INDEX_SET_TOTAL plus its position. */
SUPN_API const char *supn_fit_index_set_name(size_t position);
/* The transforms that a variable can be given. */
SUPN_API const char *supn_fit_transform_name(size_t position);

/* For the field `emit` of supn_compile_options. */
SUPN_API const char *supn_compile_emit_name(size_t position);
/* A word's position is its value as a supn_precision, a supn_scheme or a supn_simd. */
SUPN_API const char *supn_compile_precision_name(size_t position);
SUPN_API const char *supn_compile_scheme_name(size_t position);
SUPN_API const char *supn_compile_simd_name(size_t position);

/* For the fields `design` and `split` of supn_sample_options. */
SUPN_API const char *supn_sample_design_name(size_t position);
SUPN_API const char *supn_sample_split_name(size_t position);

/* For the fields `families`, `index_sets`, `study` and `experiments` of supn_sweep_options. A sweep
   fixes each fit's size, so its lists leave out the choices that call for a search. */
SUPN_API const char *supn_sweep_family_name(size_t position);
SUPN_API const char *supn_sweep_index_set_name(size_t position);
SUPN_API const char *supn_sweep_study_name(size_t position);
SUPN_API const char *supn_sweep_experiment_name(size_t position);

#endif
