#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/umb/arrays.hpp"

namespace cpa::test {
namespace {

/// A chain as PRISM stores it, with actions and rewards on its branches.
Members chain_members() {
  return {{"index.json", R"({"format-version": 1, "format-revision": 3,
            "transition-system": {"time": "discrete", "#players": 0, "#states": 2, "#initial-states": 1,
              "#choices": 2, "#branches": 3, "#choice-actions": 0, "#branch-actions": 2,
              "#observations": 0, "branch-probability-type": {"type": "double"}},
            "annotations": {
              "aps": {"g": {"alias": "Goal", "applies-to": ["states"], "type": {"type": "bool"}}},
              "rewards": {"r": {"applies-to": ["states", "branches"], "type": {"type": "rational"}}}}})"},
          {"choice-to-branches.bin", integers({0, 2, 3})},
          {"branch-to-target.bin", integers({1, 0, 1})},
          {"branch-to-probability.bin", doubles({1 - 0.94, 0.94, 1})},
          {"state-is-initial.bin", integers({1})},
          {"actions/branches/values.bin", integers({1, 1, 0}, 4)},
          {"actions/branches/string-mapping.bin", integers({0, 0, 2})},
          {"actions/branches/strings.bin", "go"},
          {"annotations/aps/g/states/values.bin", integers({2})},
          {"annotations/rewards/r/states/values.bin", integers({1, 1, -1, 3})},
          {"annotations/rewards/r/branches/values.bin", integers({100, 1, 0, 1, 0, 1})}};
}

/// With other bytes in one member, or without it if they are empty.
std::string chain_with(const std::string& path, const std::string& bytes) {
  Members members = chain_members();
  std::erase_if(members, [&](const auto& member) { return member.first == path; });
  if (!bytes.empty()) members.emplace_back(path, bytes);
  return tar_of(members);
}

std::string chain_saying(const std::string& before, const std::string& after) {
  std::string index = chain_members()[0].second;
  return chain_with("index.json", index.replace(index.find(before), before.size(), after));
}

}  // namespace

TEST_CASE("reward structures are in the order of the index, unless an older cpa sorted it") {
  const auto listing = [](const std::string& tool) {
    Members members = chain_members();
    std::string& index = members[0].second;
    index.insert(
        index.find(R"("r": {)"),
        R"("\u007a": {"alias": "\"}:", "applies-to": ["states"], "type": {"type": "int"}},)");
    index.insert(1, R"("file-data": {"rewards": {"r": 0}, "tool": ")" + tool + "\"},");
    members.emplace_back("annotations/rewards/z/states/values.bin", integers({5, 0}));
    return tar_of(members);
  };
  CHECK(parsed(listing("PRISM")).structures() == std::vector<std::string>{"\"}:", "r"});
  CHECK(parsed(listing("PRISM")).cost_of(0, 0) == 5);
  CHECK(parsed(listing("cpa")).structures() == std::vector<std::string>{"r", "\"}:"});
  CHECK_THAT(notices(listing("cpa")), says("an older cpa"));
}

TEST_CASE("a reward on only the first of a chain's branches to one target may be their mean") {
  CHECK_THAT(notices(tar_of(chain_members())), !says("symbolic"));
  Members members = chain_members();
  members[2].second = integers({1, 1, 1});
  CHECK_THAT(notices(tar_of(members)),
             says("state 0 has several branches to state 1") && says("symbolic"));
  members.back().second = integers({100, 1, 7, 1, 0, 1});
  CHECK_THAT(notices(tar_of(members)), !says("symbolic"));
}

TEST_CASE("UMB is read with doubles, defaults and branch annotations") {
  CHECK(meaning(tar_of(chain_members())) ==
        "0 go -> 47/50 0 + 3/50 1 r=7; 1 tau -> 1 r=-1/3; initial 0; label Goal 1");
  CHECK(meaning(chain_saying("\"format-version\": 1", "\"format-version\": 0")) ==
        meaning(tar_of(chain_members())));
  CHECK(parsed(chain_with("actions/branches/string-mapping.bin", "")).actions() ==
        std::vector<std::string>{"tau", "a1", "a0"});
}

TEST_CASE("UMB is checked against its index") {
  check_refused(
      {{chain_with("index.json", ""), "has no 'index.json'"},
       {chain_with("index.json", "{\n\"a\": }"), "m/index.json:2: this is not valid JSON"},
       {chain_with("index.json", std::string(100'000, '[')), "nested deeper than the limit"},
       {chain_with("branch-to-target.bin", ""), "has no 'branch-to-target.bin'"},
       {chain_with("branch-to-target.bin", integers({1, 0})), "has 16 bytes, but the counts"},
       {chain_with("branch-to-target.bin", integers({1, 0, 2})), "in state 1: there is no state 2"},
       {chain_with("choice-to-branches.bin", integers({0, 9, 3})), "does not ascend"},
       {chain_with("branch-to-probability.bin", doubles({0.5, 0.4, 1})), "sum to 9/10"},
       {chain_with("state-is-initial.bin", ""), "the archive marks 0"},
       {chain_with("actions/branches/values.bin", integers({2, 2, 0}, 4)), "there is no action 2"},
       {chain_with("annotations/rewards/r/states/values.bin", integers({1, 0, 1, 1})),
        "zero denominator"},
       {chain_with("state-to-choice.bin", "x"), "pre-release"},
       {chain_saying("\"#states\": 2", "\"#states\": 4000000000"), "is missing"},
       {chain_saying("\"#states\": 2", "\"#states\": -2"), "'#states' must be a count"},
       {chain_saying("\"format-version\": 1", "\"format-version\": 2"), "version 2"},
       {chain_saying("discrete", "stochastic"), "CTMC"},
       {chain_saying("discrete", "urgent-stochastic"), "Markov automaton"},
       {chain_saying("\"#players\": 0", "\"#players\": 2"), "game"},
       {chain_saying("\"#observations\": 0", "\"#observations\": 2"), "POMDP"},
       {chain_saying("double", "double-interval"), "interval"},
       {chain_saying("\"r\": {", R"("r": {"probability-type": {}, )"), "is a distribution"}});
}

TEST_CASE("UMB tells what it leaves out or reinterprets") {
  CHECK_THAT(notices(tar_of(chain_members())), says("expected value is its cost"));
  CHECK_THAT(notices(chain_with("annotations/rewards/r/states/values.bin", "")),
             says("so those values are read as 0"));
  CHECK_THAT(notices(chain_with("actions/branches/string-mapping.bin", "")), says("called a0, a1"));
  CHECK_THAT(notices(chain_saying("\"aps\"", "\"tags\"")), says("group 'tags' are not read"));
  CHECK_THAT(notices(chain_saying("Goal", "init")), says("differs from the initial states"));
  CHECK_THAT(notices(chain_saying("\"branches\"]", "\"players\"]")),
             says("not read for 'players'"));
}

TEST_CASE("a UMB file that has lost the numbers of its actions says so") {
  Members members = members_of(written(parsed("s a -> s\ns b -> s"), {.format = Format::umb}));
  std::erase_if(members, [](auto& member) { return member.first == "actions/choices/values.bin"; });
  CHECK_THAT(notices(tar_of(members)), says("has no 'actions/choices/values.bin'"));
}

}  // namespace cpa::test
