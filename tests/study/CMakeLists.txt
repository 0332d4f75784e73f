supn_add_suite(study supn_study)
