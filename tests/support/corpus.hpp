#pragma once

#include <cstdlib>
#include <string>

namespace cpa::test {

/// The folder of public models and files, or "" if there is none.
inline std::string corpus_folder() {
  const char* folder = std::getenv("CPA_CORPUS");
  return folder == nullptr ? "" : folder;
}

}  // namespace cpa::test
