#include "support/corpus.hpp"

#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace cpa::test {
namespace {

std::filesystem::path sample(const std::string& name) {
  return std::filesystem::path(corpus_folder()) / "formats" / name;
}

/// The rows of the table in SOURCES.md: file, repository, path, states, choices, branches, ...
std::vector<std::vector<std::string>> listed_samples() {
  std::vector<std::vector<std::string>> rows;
  std::istringstream table(bytes_of(sample("SOURCES.md")));
  for (std::string line; std::getline(table, line);) {
    if (!line.starts_with("| `")) continue;
    auto& cells = rows.emplace_back();
    for (const auto cell : detail::split(std::string_view(line).substr(1), '|')) {
      cells.emplace_back(detail::trimmed(cell));
    }
    std::erase(cells[0], '`');
  }
  return rows;
}

}  // namespace

TEST_CASE("each supported sample has its listed counts, and survives UMB", "[corpus]") {
  int checked = 0;
  for (const auto& row : listed_samples()) {
    if (row[0].starts_with("unsupported/")) continue;
    INFO(row[0]);
    const Automaton<> model = load(sample(row[0]));
    const std::size_t impossible =
        row[8].find("one row has probability 0") == std::string::npos ? 0 : 1;
    CHECK(std::to_string(model.state_count()) == row[3]);
    CHECK(std::to_string(model.transition_count()) == row[4]);
    CHECK(std::to_string(model.branch_count() + impossible) == row[5]);
    const bool spread = model.initial()[0].size() > 1;
    const std::string bytes = written(model, {.format = spread ? Format::aut : Format::umb});
    CHECK((meaning(bytes, {.drop_deadlock_loops = true}) == behaviour(model)));
    ++checked;
  }
  CHECK(checked > 30);
}

TEST_CASE("each unsupported sample is refused by its kind", "[corpus]") {
  const std::map<std::string, std::string> kinds{
      {"ctmc", "CTMC"},           {"imdp", "interval"},
      {"ma", "Markov automaton"}, {"parametric", "parametric"},
      {"pomdp", "POMDP"},         {"rows", "'rows' layout"},
      {"draft", "pre-release"}};
  int checked = 0;
  for (const auto& row : listed_samples()) {
    if (!row[0].starts_with("unsupported/")) continue;
    const std::string name = sample(row[0]).filename().string();
    CHECK_THROWS_WITH(parsed(bytes_of(sample(row[0]))),
                      says(kinds.at(name.substr(0, name.find_first_of("-_.")))));
    ++checked;
  }
  CHECK(checked > 10);
}

TEST_CASE("samples of one model are read as one", "[corpus]") {
  const auto of = [](const std::string& name, const ReadOptions& options = {}) {
    return behaviour(load(sample(name), options));
  };
  CHECK(of("prism/robot.tra") == of("prism/robot.pexp"));
  CHECK(of("prism/robot.tra") == of("prism/robot-exact.tra"));
  CHECK(of("prism/dice.tra") == of("prism/dice.pexp.xz"));
  CHECK(of("prism/dice.tra") == of("prism/dice-exact.tra"));
  CHECK(of("prism/mdp-deadlocks.tra") ==
        of("prism/mdp-deadlocks-fixed.tra", {.drop_deadlock_loops = true}));
  CHECK(of("drn/brp-16-2.drn.gz") == of("drn/brp-16-2.drn.xz"));
}

}  // namespace cpa::test
