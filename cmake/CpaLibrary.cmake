# The header-only target cpa::cpa.

find_package(GMP REQUIRED)
find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_library(cpa INTERFACE)
add_library(cpa::cpa ALIAS cpa)
target_compile_features(cpa INTERFACE cxx_std_20)
target_include_directories(cpa INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(cpa INTERFACE GMP::GMP Eigen3::Eigen Threads::Threads)

if(CPA_WITH_GLPK)
  find_package(GLPK REQUIRED)
  target_link_libraries(cpa INTERFACE GLPK::GLPK)
  target_compile_definitions(cpa INTERFACE CPA_WITH_GLPK)
endif()
