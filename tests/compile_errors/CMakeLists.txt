# Misuse that must not compile. The compiler stops at its first error, which must name the cause.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

function(cpa_add_compile_error source name message)
  string(TOUPPER ${name} switch)
  add_test(NAME compile-error-${name} COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -Wfatal-errors -D${switch}
      "-I$<JOIN:$<TARGET_PROPERTY:cpa,INTERFACE_INCLUDE_DIRECTORIES>,;-I>"
      "${CMAKE_CURRENT_SOURCE_DIR}/${source}.cpp")
  set_tests_properties(compile-error-${name} PROPERTIES
    PASS_REGULAR_EXPRESSION "error: static.assert[^\n]*${message}")
endfunction()

foreach(flag -ffast-math -Ofast -ffinite-math-only)
  add_test(NAME compile-error${flag} COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -Wfatal-errors ${flag}
      "-I$<JOIN:$<TARGET_PROPERTY:cpa,INTERFACE_INCLUDE_DIRECTORIES>,;-I>"
      -x c++ "${PROJECT_SOURCE_DIR}/include/cpa/graph/path_bounds.hpp")
  set_tests_properties(compile-error${flag} PROPERTIES
    PASS_REGULAR_EXPRESSION "error: [^\n]*add -fno-finite-math-only")
endforeach()

cpa_add_compile_error(misuse no_solve "a solver needs a public member")
cpa_add_compile_error(misuse no_traits "needs a specialisation of cpa::ScalarTraits")
cpa_add_compile_error(misuse compare_no_model "needs a public member initial_states")
cpa_add_compile_error(misuse weak_max "does not survive composition under this generator")
cpa_add_compile_error(misuse directed "a directed relation has no quotient")
cpa_add_compile_error(precompiled other_number "include <cpa/cpa.hpp> for another type")
cpa_add_compile_error(model no_state "needs a public type State")
cpa_add_compile_error(model no_order "State needs std::hash and ==, or else <")
cpa_add_compile_error(model no_start "needs a public member initial_states")
cpa_add_compile_error(model mutable_transitions "needs a public member transitions")
cpa_add_compile_error(model mutable_labels "public function labels.State. const")
cpa_add_compile_error(model labels_without_state "public function labels.State. const")
cpa_add_compile_error(model one_string "labels.State. must give a range of strings")
cpa_add_compile_error(model singular_label "label must be spelt labels")
cpa_add_compile_error(model data_member "public function internal_actions.. const")
cpa_add_compile_error(model mutable_name "public function name.State. const")
cpa_add_compile_error(model private_structures "public function structures.. const")
