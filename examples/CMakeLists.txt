# Each example checks its own results, so each is a test. A program of your own needs only
# target_link_libraries(program PRIVATE cpa::cpa); all else here saves compile time.

# SHARING names a header of tests/support that declares instances which the tests have compiled.
function(cpa_add_example name)
  cmake_parse_arguments(example "" "SHARING;FROM" "" ${ARGN})
  add_executable(example-${name} ${name}.cpp)
  target_link_libraries(example-${name} PRIVATE cpa::cpa cpa-warnings)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    set_source_files_properties(${name}.cpp PROPERTIES COMPILE_OPTIONS -O0)
    if(example_SHARING)
      target_link_libraries(example-${name} PRIVATE ${example_FROM})
      target_compile_options(example-${name} PRIVATE
        "SHELL:-include \"${PROJECT_SOURCE_DIR}/tests/support/${example_SHARING}\"")
    endif()
  endif()
  add_test(NAME example-${name} COMMAND example-${name})
endfunction()

foreach(name weak_transitions network composition check_relation own_number)
  cpa_add_example(${name})
endforeach()
foreach(name schedulers rewards)
  cpa_add_example(${name} SHARING eigen/instances.hpp FROM cpa-eigen-instances)
endforeach()
foreach(name channels own_generator own_model own_solver relay_network)
  cpa_add_example(${name} SHARING engines.hpp FROM cpa-test-support)
endforeach()

# Other tools read the files that the network example writes. Its optimum is 103/3.
set_tests_properties(example-network PROPERTIES FIXTURES_SETUP network-files)
find_program(CPA_GLPSOL glpsol)
if(CPA_GLPSOL)
  add_test(NAME example-network-glpsol COMMAND ${CPA_GLPSOL} --lp network.lp -o /dev/stdout)
  set_tests_properties(example-network-glpsol PROPERTIES
    FIXTURES_REQUIRED network-files PASS_REGULAR_EXPRESSION "cost = 34[.]3333333[0-9]* [(]MIN")
endif()
find_program(CPA_DOT dot)
if(CPA_DOT)
  add_test(NAME example-network-dot COMMAND ${CPA_DOT} -Tsvg network.dot)
  set_tests_properties(example-network-dot PROPERTIES
    FIXTURES_REQUIRED network-files PASS_REGULAR_EXPRESSION ">flow 4/3<")
endif()
