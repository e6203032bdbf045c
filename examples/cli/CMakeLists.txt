find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(cpa-cli ${sources})
target_link_libraries(cpa-cli PRIVATE cpa::io cpa-warnings CLI11::CLI11)
set_target_properties(cpa-cli PROPERTIES
  OUTPUT_NAME cpa RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# Parsing the command line takes no time to run, and long to optimise.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()
