find_package(Catch2 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Compiled once for all test programs: Catch2's main, and the helpers.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(cpa-test-support STATIC ${support_sources})
target_include_directories(cpa-test-support PUBLIC .)
target_link_libraries(cpa-test-support PUBLIC
  cpa::precompiled cpa-warnings Catch2::Catch2 nlohmann_json::nlohmann_json)
target_compile_definitions(cpa-test-support PUBLIC
  CPA_CATCH_VERSION=${Catch2_VERSION_MAJOR} CPA_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  _GLIBCXX_ASSERTIONS)
# Most tests take longer to compile than to run, so only the busiest code is optimised.
target_compile_options(cpa-test-support PRIVATE $<$<CONFIG:Release>:-O1>)

set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
add_test(NAME includes COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/headers/check_includes.py")
if(TARGET cpa-cli)
  add_subdirectory(cli)
  add_subdirectory(docs)
  add_subdirectory(tools)
endif()

# One program for each folder. Cases tagged [corpus] run as a test of their own.
function(cpa_add_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(test-${folder} ${sources})
  target_link_libraries(test-${folder} PRIVATE cpa-test-support ${ARGN})
  add_test(NAME ${folder} COMMAND test-${folder} "~[corpus]~[.]")
  if(folder MATCHES "bisim|evidence")
    set_tests_properties(${folder} PROPERTIES COST 60)
    target_compile_options(test-${folder} PRIVATE $<$<CONFIG:Release>:-Og>)
  else()
    target_compile_options(test-${folder} PRIVATE $<$<CONFIG:Release>:-O0>)
  endif()
  # A file for each header would otherwise parse Catch2 and the library each time.
  set_target_properties(test-${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

function(cpa_add_corpus_tests folder)
  add_test(NAME ${folder}-corpus COMMAND test-${folder} "[corpus]~[.]")
  set_tests_properties(${folder}-corpus PROPERTIES
    ENVIRONMENT "CPA_CORPUS=${CPA_CORPUS}" SKIP_RETURN_CODE 77)
endfunction()

cpa_add_tests(number)
cpa_add_tests(graph)
add_subdirectory(loose_math)
cpa_add_tests(model)
cpa_add_tests(lp)
cpa_add_tests(transition)
cpa_add_tests(bisim)
cpa_add_tests(io cpa::io)
target_sources(test-io PRIVATE io/files.cpp)
cpa_add_corpus_tests(io)
add_subdirectory(compatibility)
add_subdirectory(compile_errors)
cpa_add_tests(evidence cpa::io)
