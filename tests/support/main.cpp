#define CATCH_CONFIG_RUNNER

#include <iostream>
#include <string_view>

#include "support/catch.hpp"
#include "support/corpus.hpp"

int main(int argc, char** argv) {
  constexpr int skipped = 77;
  if (argc > 1 && std::string_view(argv[1]).starts_with("[corpus]") &&
      cpa::test::corpus_folder().empty()) {
    std::cout << "skipped: configure with -DCPA_CORPUS=<folder>\n";
    return skipped;
  }
  return Catch::Session().run(argc, argv);
}
