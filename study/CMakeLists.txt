find_package(Threads REQUIRED)

supn_add_layer(supn_study)
target_link_libraries(supn_study PUBLIC supn_trainer supn_codegen PRIVATE Threads::Threads)
