supn_add_suite(trainer supn_trainer)
