#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "io/files.hpp"

namespace cpa::test {

using TextPairs = std::vector<std::pair<std::string, std::string>>;

inline Automaton<> built(const std::string& program, ReadOptions options = {}) {
  options.format = Format::program;
  return parsed(program, options);
}

/// The message with which a program is refused.
inline std::string refusal(const std::string& program, const ReadOptions& options = {}) {
  try {
    built(program, options);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

/// Each program, put between `before` and `after`, must be refused with what stands beside it.
inline void check_refusals(const TextPairs& cases, const std::string& before = "",
                           const std::string& after = "") {
  for (const auto& [program, message] : cases) {
    INFO(program.substr(0, 300));
    CHECK_THAT(refusal(std::string(before).append(program).append(after)), says(message));
  }
}

inline std::string sorted_list(std::vector<std::string> items, const std::string& separator) {
  std::sort(items.begin(), items.end());
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "" : separator) + item;
  return text;
}

inline std::string names_of(const Automaton<>& model, const std::vector<StateId>& states) {
  std::string text;
  for (const StateId state : states) text += model.state_name(state);
  return text;
}

inline std::string initial_names(const Automaton<>& model) {
  std::vector<StateId> states;
  for (const auto& start : model.initial()) states.push_back(start.begin()->target);
  return names_of(model, states);
}

/// The choices of a state, sorted, as in "a 1/2 (x=0) + 1/2 (x=1) time=2; tau (x=0)".
inline std::string choices(const Automaton<>& model, StateId state = 0) {
  std::vector<std::string> lines;
  for (const TransitionId transition : model.transitions(state)) {
    std::vector<std::string> branches;
    for (const auto& [target, probability] : model.branches_of(transition)) {
      branches.push_back((probability == 1 ? "" : to_string(probability) + ' ') +
                         model.state_name(target));
    }
    std::string line =
        model.actions()[model.action_of(transition)] + ' ' + sorted_list(branches, " + ");
    for (std::size_t i = 0; i < model.structures().size(); ++i) {
      const Rational& cost = model.cost_of(transition, i);
      if (cost != 0) line += ' ' + model.structures()[i] + '=' + to_string(cost);
    }
    lines.push_back(line);
  }
  return sorted_list(lines, "; ");
}

/// A program with the reward `expression` in its only state. There, the variables are named after
/// their values, and keep the expression from being folded.
inline std::string rewarding(const std::string& expression) {
  return "module m zero : [-9..9] init 0; one : int init 1; two : [0..9] init 2; yes : bool init "
         "true;"
         "no : bool; endmodule rewards true : " +
         expression + "; endrewards";
}

/// Each expression must have the value beside it.
inline void check_values(const TextPairs& cases) {
  for (const auto& [expression, value] : cases) {
    INFO(expression.substr(0, 300));
    const bool is_truth = value == "true" || value == "false";
    const Rational found =
        built(rewarding(is_truth ? '(' + expression + ") ? 1 : 0" : expression)).cost_of(0);
    CHECK((is_truth ? (found == 1 ? "true" : "false") : to_string(found)) == value);
  }
}

/// Each expression must be refused with what stands beside it.
inline void check_errors(TextPairs cases) {
  for (auto& entry : cases) entry.first = rewarding(entry.first);
  check_refusals(cases);
}

/// `pattern` for 0, ..., count - 1, with the number for each # and the next one for each @.
inline std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    for (const char c : pattern) {
      text += c == '#' || c == '@' ? std::to_string(c == '#' ? i : i + 1) : std::string(1, c);
    }
  }
  return text;
}

}  // namespace cpa::test
