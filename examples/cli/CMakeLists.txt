find_package(CLI11 REQUIRED)

# These take no time to run, and long to optimise. They are linked last, because the linker keeps the
# first copy of each inline function.
set(unoptimised "${CMAKE_CURRENT_SOURCE_DIR}/session.cpp" "${CMAKE_CURRENT_SOURCE_DIR}/main.cpp")
file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
list(REMOVE_ITEM sources ${unoptimised})

add_executable(cpa-cli ${sources} ${unoptimised})
target_include_directories(cpa-cli PRIVATE .)
target_link_libraries(cpa-cli PRIVATE cpa-precompiled-exact cpa::io cpa-warnings CLI11::CLI11)
set_target_properties(cpa-cli PROPERTIES
  OUTPUT_NAME cpa RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(cpa-cli PRIVATE $<$<CONFIG:Release>:-O2>)
  set_source_files_properties(${unoptimised} PROPERTIES COMPILE_OPTIONS -O0)
endif()
set_source_files_properties(allocation.cpp files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
