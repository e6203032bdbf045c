# The optional target cpa::precompiled: cpa::cpa, with the usual instantiations compiled once. An
# installed package holds these sources too, so they are always built with the user's own compiler.

function(cpa_add_instances target base)
  list(TRANSFORM ARGN PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/precompiled/")
  add_library(${target} STATIC EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${target} PUBLIC ${base})
  target_compile_definitions(${target} PUBLIC CPA_PRECOMPILED)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  # GCC stops inlining in a very large unit, which costs the engines a fifth of their speed.
  target_compile_options(${target} PRIVATE
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O2>
    $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=150>)
endfunction()

if(NOT TARGET cpa-precompiled)
  # The command needs only the first.
  cpa_add_instances(cpa-precompiled-exact cpa::cpa engines.cpp evidence.cpp transitions.cpp)
  cpa_add_instances(cpa-precompiled cpa-precompiled-exact doubles.cpp eigen.cpp)
  add_library(cpa::precompiled ALIAS cpa-precompiled)
endif()
