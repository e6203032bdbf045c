# Built on request only: cmake --build build --target cpa-number-types cpa-inflated
add_executable(cpa-number-types EXCLUDE_FROM_ALL number_types.cpp)
target_link_libraries(cpa-number-types PRIVATE cpa::io cpa::precompiled cpa-warnings)
set_target_properties(cpa-number-types PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

add_executable(cpa-inflated EXCLUDE_FROM_ALL inflated.cpp
  ../tests/support/inflation.cpp ../tests/support/sketch.cpp)
target_include_directories(cpa-inflated PRIVATE ../tests)
target_link_libraries(cpa-inflated PRIVATE cpa::precompiled cpa-warnings)
set_target_properties(cpa-inflated PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
