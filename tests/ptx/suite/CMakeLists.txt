supn_add_suite(ptx test_ptx_device)
