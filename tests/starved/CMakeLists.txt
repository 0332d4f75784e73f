# supn, with allocations that fail on request. Wrapping at link time works under sanitizers too.
set(wrapped malloc calloc realloc reallocarray aligned_alloc strdup strndup asprintf)
list(TRANSFORM wrapped PREPEND LINKER:--wrap=)
add_executable(supn_starved allocator.c $<TARGET_OBJECTS:supn>)
target_link_libraries(supn_starved PRIVATE $<TARGET_PROPERTY:supn,LINK_LIBRARIES>)
target_link_options(supn_starved PRIVATE ${wrapped})
