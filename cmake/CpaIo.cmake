# The header-only target cpa::io, for <cpa/io.hpp>. The core does without its two libraries, so a
# project that embeds cpa gets this target only if it has them.

set(cpa_io_need QUIET)
if(CPA_BUILD_CLI OR CPA_BUILD_TESTS OR CPA_BUILD_FUZZERS)
  set(cpa_io_need REQUIRED)
endif()
find_package(LibArchive ${cpa_io_need})
find_package(nlohmann_json ${cpa_io_need})

if(LibArchive_FOUND AND nlohmann_json_FOUND)
  add_library(cpa-io INTERFACE)
  add_library(cpa::io ALIAS cpa-io)
  set_target_properties(cpa-io PROPERTIES EXPORT_NAME io)
  target_link_libraries(cpa-io INTERFACE
    cpa::cpa LibArchive::LibArchive nlohmann_json::nlohmann_json)
endif()
