#include <map>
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

TEST_CASE("a chain in UMB has its actions and costs where both PRISM and Storm look") {
  const std::string text = "0 a -> 1/3 0 + 2/3 1 cost 7\n1 tau -> 1";
  const std::string archive = written(parsed(text), {.format = Format::umb});
  const Members listed = members_of(archive);
  const std::map<std::string, std::string> members(listed.begin(), listed.end());
  CHECK(members.at("actions/choices/values.bin") == integers({1, 0}, 4));
  CHECK(members.at("actions/branches/values.bin") == integers({1, 1, 0}, 4));
  CHECK(members.at("annotations/rewards/cost/states/values.bin") == integers({7, 1, 0, 1}));
  CHECK(notices(archive).empty());
  CHECK_THAT(notices_of_writing(text, {.format = Format::umb}), says("-exact"));
}

TEST_CASE("the index of UMB lists the structures in their order") {
  const std::string names = "lkjihgfedcba";
  std::string text = "0 a -> 0\ncosts";
  for (const char name : names) (text += ' ') += name;
  const std::string index = members_of(written(parsed(text), {.format = Format::umb}))[0].second;
  const std::string key = R"("alias": ")";
  std::string listed;
  for (std::size_t at = index.find(key); at != std::string::npos; at = index.find(key, at + 1))
    listed += index[at + key.size()];
  CHECK(listed == names);
}

}  // namespace cpa::test
