#include "support/conformance.hpp"

#include <fstream>

#include <nlohmann/json.hpp>

#include <cpa/io/cpa_format.hpp>

namespace cpa::test {

Automaton<> model(const std::string& text) {
  return parse_cpa(text);
}

std::string text_of(const Automaton<>& automaton) {
  return to_cpa(automaton);
}

namespace {

ConformanceCase case_of(const nlohmann::json& row) {
  ConformanceCase known{row.at("name"), model(row.at("left")), model(row.at("right")),
                        row.at("related"), row.at("right_classes")};
  for (const auto& query : row.value("right_cheapest", nlohmann::json::array())) {
    const auto& cost = query.at("cost");
    known.right_cheapest.push_back(
        {query.at("from"), query.at("action"), query.at("to"),
         cost.is_null() ? std::nullopt : std::optional(parse_rational(cost.get<std::string>()))});
  }
  for (const auto& entry : row.items()) {
    if (entry.key().starts_with("weak_")) entry.value().get_to(known.amounts[entry.key()]);
    if (entry.key() != "credit") continue;
    for (const auto& step : entry.value().items()) {
      step.value().get_to(known.amounts["credit/" + step.key()]);
    }
  }
  return known;
}

/// Every `step`th case of a file.
std::vector<ConformanceCase> read_cases(const std::string& name, int step) {
  std::vector<ConformanceCase> cases;
  std::ifstream file(CPA_SOURCE_DIR "/tests/data/" + name);
  int count = 0;
  for (std::string line; std::getline(file, line);) {
    if (count++ % step == 0) cases.push_back(case_of(nlohmann::json::parse(line)));
  }
  if (cases.empty()) throw Error(name + " is missing");
  return cases;
}

const std::vector<ConformanceCase>& all_cases() {
  static const auto cases = read_cases("conformance.jsonl", 1);
  return cases;
}

}  // namespace

const std::vector<ConformanceCase>& conformance_cases() {
  static const auto sample = read_cases("conformance.jsonl", sample_step());
  return sample;
}

const std::vector<ConformanceCase>& extended_cases() {
  static const auto sample = read_cases("conformance_extended.jsonl", sample_step());
  return sample;
}

const std::vector<ConformanceCase>& branching_cases() {
  static const auto sample = read_cases("conformance_branching.jsonl", sample_step());
  return sample;
}

const ConformanceCase& conformance_case(const std::string& name) {
  for (const ConformanceCase& known : all_cases()) {
    if (known.name == name) return known;
  }
  throw Error("no conformance case is named " + name);
}

}  // namespace cpa::test
