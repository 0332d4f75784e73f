include("${CMAKE_CURRENT_LIST_DIR}/supn-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/supn-surrogate.cmake")
