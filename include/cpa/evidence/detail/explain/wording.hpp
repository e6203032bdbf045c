#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <cpa/evidence/explanation.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa::detail {

/// The union of two models, in the users' names.
class Wording {
 public:
  using Side = Explanation::Side;

  Wording(const Automaton<>& left, const Automaton<>& right, const DisjointUnion<>& both)
      : left_(left), right_(right), both_(both) {
    for (const auto* image : {&both.from_left, &both.from_right}) {
      for (const StateId state : ids_below(image->size())) {
        if ((*image)[state] != no_state) original_.push_back(state);
      }
    }
  }

  [[nodiscard]] Side side(StateId state) const {
    return state < both_.first_right ? Side::left : Side::right;
  }
  [[nodiscard]] StateId original(StateId state) const { return original_[state]; }
  [[nodiscard]] TransitionId original(StateId source, TransitionId transition) const {
    const Index offset = transition - both_.automaton.transitions(source)[0];
    return model(source).transitions(original_[source])[offset];
  }

  [[nodiscard]] std::string owner(StateId state) const {
    return side(state) == Side::left ? "left" : "right";
  }
  [[nodiscard]] std::string state(StateId state) const {
    return word(model(state).state_name(original_[state]));
  }
  [[nodiscard]] std::string states(const std::vector<StateId>& some) const {
    return listed(some, " or ", [&](StateId one) { return state(one); });
  }
  template <class Branches>
  [[nodiscard]] std::string distribution(const Branches& branches) const {
    if (branches.size() == 1) return state(branches[0].target);
    return listed(branches, " + ", [&](const auto& branch) {
      return to_string(branch.probability) + ' ' + state(branch.target);
    });
  }
  [[nodiscard]] std::string labels(StateId state) const {
    std::vector<std::string> names;
    for (const Index label : ids_below(both_.automaton.labels().size())) {
      const std::vector<StateId>& carriers = both_.automaton.labelled(label);
      if (std::binary_search(carriers.begin(), carriers.end(), state)) {
        names.push_back(both_.automaton.labels()[label]);
      }
    }
    if (names.empty()) return "no label";
    return (names.size() == 1 ? "the label " : "the labels ") + listed(names, ", ", word);
  }
  [[nodiscard]] std::string action(StateId source, TransitionId transition) const {
    const Automaton<>& own = model(source);
    return word(own.actions()[own.action_of(original(source, transition))]);
  }
  /// As a line of a .cpa file.
  [[nodiscard]] std::string transition(StateId source, TransitionId transition,
                                       const std::vector<Rational>& cost) const {
    std::string text = state(source) + ' ' + action(source, transition) + " -> " +
                       distribution(both_.automaton.branches_of(transition));
    if (cost.empty()) return text;
    return text + " cost " +
           listed(cost, " ", [](const Rational& part) { return to_string(part); });
  }

  /// In quotes unless it is one plain word, and never on more than one line.
  static std::string word(const std::string& name) {
    std::string quoted = "\"";
    bool plain = !name.empty();
    for (const char c : name) {
      const bool control = static_cast<unsigned char>(c) < ' ';
      plain = plain && !control && c != ' ' && c != '"';
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += control ? '?' : c;
    }
    return plain ? name : quoted + '"';
  }

 private:
  [[nodiscard]] const Automaton<>& model(StateId state) const {
    return side(state) == Side::left ? left_ : right_;
  }

  template <class Items, class Show>
  static std::string listed(const Items& items, const std::string& between, const Show& show) {
    constexpr std::size_t most = 6;
    std::string text;
    for (std::size_t i = 0; i < items.size() && i <= most; ++i) {
      if (i > 0) text += between;
      text += i < most ? show(items[i]) : std::to_string(items.size() - most) + " more";
    }
    return text;
  }

  const Automaton<>& left_;
  const Automaton<>& right_;
  const DisjointUnion<>& both_;
  std::vector<StateId> original_;
};

}  // namespace cpa::detail
