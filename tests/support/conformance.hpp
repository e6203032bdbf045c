#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <cpa/model/automaton.hpp>

#include "support/effort.hpp"

namespace cpa::test {

/// A pair of models with all its answers, which a separate exact implementation computed.
struct ConformanceCase {
  struct Cheapest {
    std::string from;
    std::string action;
    std::string to;  // a distribution, written as in a .cpa file
    std::optional<Rational> cost;
  };

  std::string name;
  Automaton<> left;
  Automaton<> right;
  std::map<std::string, bool> related;  // by "step/costs"
  std::map<std::string, std::size_t> right_classes;
  std::vector<Cheapest> right_cheapest{};
  /// For `amortised`: by question, such as "credit/weak", then by structure, a number or
  /// "infinity".
  std::map<std::string, std::map<std::string, std::string>> amounts{};
};

const std::vector<ConformanceCase>& conformance_cases();
/// The cases for `weak-div` and `amortised`.
const std::vector<ConformanceCase>& extended_cases();
const std::vector<ConformanceCase>& branching_cases();
const ConformanceCase& conformance_case(const std::string& name);

/// `parse_cpa`, compiled once.
Automaton<> model(const std::string& text);
std::string text_of(const Automaton<>& automaton);

}  // namespace cpa::test
