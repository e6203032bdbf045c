# The tests of what rests on rounding, with the loosest floating point that cpa compiles under: sums
# in any order, reciprocals, fused operations, and subnormal numbers flushed to 0.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

add_executable(test-loose-math
  ../graph/path_bounds_test.cpp ../graph/rounded_paths_test.cpp ../graph/shortest_paths_test.cpp
  ../number/value_pool_test.cpp)
target_link_libraries(test-loose-math PRIVATE cpa-test-support)
target_compile_options(test-loose-math PRIVATE -O2 -ffast-math -fno-finite-math-only)
target_link_options(test-loose-math PRIVATE -ffast-math)
set_target_properties(test-loose-math PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_test(NAME loose-math COMMAND test-loose-math)

# On x86, operations are fused only for a processor that is known to have them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native CPA_HAS_MARCH_NATIVE)
if(CPA_HAS_MARCH_NATIVE)
  target_compile_options(test-loose-math PRIVATE -march=native)
endif()
