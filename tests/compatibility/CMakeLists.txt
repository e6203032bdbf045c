# What worked with a release keeps working. The programs are the examples of 1.0.0, and never change.

file(GLOB programs CONFIGURE_DEPENDS programs/*.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  add_executable(compatibility-${name} ${source})
  if(TARGET cpa::precompiled AND NOT name STREQUAL own_number)
    target_link_libraries(compatibility-${name} PRIVATE cpa::precompiled)
  else()
    target_link_libraries(compatibility-${name} PRIVATE cpa::cpa)
  endif()
  target_compile_options(compatibility-${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  # So that no later rule of clang-tidy asks for a change.
  set_target_properties(compatibility-${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME compatibility-${name} COMMAND compatibility-${name})
endforeach()

if(TARGET cpa-cli)
  add_test(NAME compatibility-files COMMAND Python3::Interpreter -B
    -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}" -p "*_test.py")
  set_tests_properties(compatibility-files PROPERTIES
    ENVIRONMENT "CPA=$<TARGET_FILE:cpa-cli>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
endif()
