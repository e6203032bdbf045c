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

const std::vector<ConformanceCase>& all_cases() {
  static const std::vector<ConformanceCase> cases = [] {
    std::vector<ConformanceCase> all;
    std::ifstream file(CPA_SOURCE_DIR "/tests/data/conformance.jsonl");
    for (std::string line; std::getline(file, line);) {
      const auto row = nlohmann::json::parse(line);
      all.push_back({row.at("name"),
                     model(row.at("left")),
                     model(row.at("right")),
                     row.at("related"),
                     row.at("right_classes"),
                     {}});
      for (const auto& query : row.at("right_cheapest")) {
        const auto& cost = query.at("cost");
        all.back().right_cheapest.push_back(
            {query.at("from"), query.at("action"), query.at("to"),
             cost.is_null() ? std::nullopt
                            : std::optional(parse_rational(cost.get<std::string>()))});
      }
    }
    if (all.empty()) throw Error("the conformance cases are missing");
    return all;
  }();
  return cases;
}

}  // namespace

const std::vector<ConformanceCase>& conformance_cases() {
  static const std::vector<ConformanceCase> sample = [] {
    std::vector<ConformanceCase> taken;
    const auto step = static_cast<std::size_t>(sample_step());
    for (std::size_t i = 0; i < all_cases().size(); i += step) taken.push_back(all_cases()[i]);
    return taken;
  }();
  return sample;
}

const ConformanceCase& conformance_case(const std::string& name) {
  for (const ConformanceCase& known : all_cases()) {
    if (known.name == name) return known;
  }
  throw Error("no conformance case is named " + name);
}

}  // namespace cpa::test
