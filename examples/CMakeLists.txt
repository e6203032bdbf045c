# Each example checks its own results, so each is a test. A program of your own may link cpa::cpa
# instead, which takes longer to compile.
foreach(name channels check_relation composition network own_generator own_model own_number
    own_solver relay_network rewards schedulers weak_transitions)
  add_executable(example-${name} ${name}.cpp)
  target_link_libraries(example-${name} PRIVATE cpa::precompiled cpa-warnings)
  target_compile_options(example-${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  add_test(NAME example-${name} COMMAND example-${name})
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
