supn_add_suite(cli)
add_dependencies(test_cli supn)
