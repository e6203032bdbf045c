#include <string>

#include "io/files.hpp"
#include "io/umb/arrays.hpp"

namespace cpa::test {

TEST_CASE("UMB is written with fractions as wide as they need") {
  const auto probabilities = [](const std::string& text) {
    const Members members = members_of(written(parsed(text), {.format = Format::umb}));
    CHECK(members[0].first == "index.json");
    REQUIRE(members[4].first == "branch-to-probability.bin");
    return members[4].second;
  };
  CHECK(probabilities("0 a -> 1/3 0 + 2/3 1\n1 a -> 1") == integers({1, 3, 2, 3, 1, 1}));
  CHECK(probabilities("0 a -> 0 cost 9223372036854775808") == integers({1, 0, 1, 0}));
}

}  // namespace cpa::test
