# Settings for the project's own programs. Users of cpa::cpa get none of them.

add_library(cpa-warnings INTERFACE)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(cpa-warnings INTERFACE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow $<$<BOOL:${CPA_WERROR}>:-Werror>)
endif()
# GCC 12 sees overlapping copies in plain string concatenation (GCC bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(cpa-warnings INTERFACE -Wno-restrict)
endif()
# Clang 22 objects to __COUNTER__, which Catch2's macros use.
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  target_compile_options(cpa-warnings INTERFACE -Wno-unknown-warning-option -Wno-c2y-extensions)
endif()
if(PROJECT_IS_TOP_LEVEL)
  foreach(target cpa-precompiled cpa-precompiled-exact)
    target_link_libraries(${target} PRIVATE cpa-warnings)
  endforeach()
endif()
