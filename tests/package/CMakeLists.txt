# A user's project. With CPA_URL it fetches cpa from there; otherwise it finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES CXX)

if(CPA_URL)
  include(FetchContent)
  FetchContent_Declare(cpa GIT_REPOSITORY "${CPA_URL}" GIT_TAG "${CPA_TAG}")
  FetchContent_MakeAvailable(cpa)
  if(TARGET cpa-cli OR TARGET cpa-test-support)
    message(FATAL_ERROR "As a subproject, cpa must build neither its command nor its tests")
  endif()
else()
  find_package(cpa 1.0 REQUIRED COMPONENTS io)
endif()

add_executable(channels channels.cpp)
target_link_libraries(channels PRIVATE cpa::cpa)

add_executable(channels-precompiled EXCLUDE_FROM_ALL channels.cpp)
target_link_libraries(channels-precompiled PRIVATE cpa::precompiled)
