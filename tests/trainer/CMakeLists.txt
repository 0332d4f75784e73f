supn_add_suite(trainer supn_trainer corpus test_cuda_stand_ins)
add_test(NAME ptx_is_current COMMAND ${PROJECT_SOURCE_DIR}/scripts/ptx --check)

# These train at length to show an accuracy. Shorter tests take the same paths.
supn_leave_out_when_sanitized(trainer
  "cuda/every_*" "awkward/rows_merged*" "search/a_small_noisy*" "fit/*reaches*"
  "corpus/@(noisy_sweeps|nor_does_a_kink|so_does_a_front)*")
