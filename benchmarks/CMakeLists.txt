# Built on request only: cmake --build build --target cpa-number-types
add_executable(cpa-number-types EXCLUDE_FROM_ALL number_types.cpp)
target_link_libraries(cpa-number-types PRIVATE cpa::io cpa::precompiled cpa-warnings)
set_target_properties(cpa-number-types PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
