cmake_minimum_required(VERSION 3.21)
project(cpa VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Cost preserving bisimulations for probabilistic automata")

option(CPA_WITH_GLPK "Link GLPK (GPL), which speeds up large linear programs" ON)
option(CPA_BUILD_CLI "Build the cpa command" ${PROJECT_IS_TOP_LEVEL})
option(CPA_BUILD_TESTS "Build the tests, examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(CPA_WERROR "Treat warnings in cpa's own programs as errors" OFF)
set(CPA_CORPUS "" CACHE PATH "Folder with models/ and formats/; without it, their tests are skipped")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(CpaLibrary)
include(CpaPrograms)

if(CPA_BUILD_CLI AND EXISTS "${PROJECT_SOURCE_DIR}/examples/cli/CMakeLists.txt")
  add_subdirectory(examples/cli)
endif()
if(CPA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
