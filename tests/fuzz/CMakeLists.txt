# libFuzzer targets. `fuzz-NAME` runs one for CPA_FUZZ_SECONDS; what it learns stays in corpus/NAME.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "CPA_BUILD_FUZZERS needs Clang")
endif()
set(CPA_FUZZ_SECONDS 600 CACHE STRING "How long each fuzz-* target runs")

function(cpa_add_fuzzer program source)
  set(sanitize -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  add_executable(${program} ${source})
  target_include_directories(${program} PRIVATE ..)
  target_compile_definitions(${program} PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(${program} PRIVATE ${sanitize} -O1 -gline-tables-only)
  target_link_options(${program} PRIVATE ${sanitize})
  target_link_libraries(${program} PRIVATE cpa::io cpa-warnings)
endfunction()

function(cpa_add_fuzz_run name program)
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/corpus/${name}")
  add_custom_target(fuzz-${name} USES_TERMINAL
    COMMAND ${program} corpus/${name} -max_total_time=${CPA_FUZZ_SECONDS} -max_len=16384
            -timeout=30 -rss_limit_mb=2048 ${ARGN})
endfunction()

# One program serves all readers, since each program takes minutes to compile.
cpa_add_fuzzer(fuzzer-readers readers_fuzzer.cpp)
foreach(reader cpa drn aut prism storm umb program any)
  cpa_add_fuzz_run(${reader} fuzzer-readers --reader=${reader})
endforeach()

cpa_add_fuzzer(fuzzer-certificates certificate_fuzzer.cpp)
cpa_add_fuzz_run(certificate fuzzer-certificates)
