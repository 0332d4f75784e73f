supn_add_suite(runtime)
