#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/test_proof.hpp>
#include <cpa/evidence/detail/checker/view.hpp>
#include <cpa/evidence/explanation.hpp>

namespace cpa::detail {

/// The union of two models, in the users' names. A door goes by the name of its state.
class Wording {
 public:
  using Side = Explanation::Side;

  Wording(const Automaton<>& left, const Automaton<>& right, const DisjointUnion<>& both,
          const Automaton<>& marked)
      : left_(left), right_(right), both_(both), marked_(marked) {
    for (const auto* image : {&both.from_left, &both.from_right}) {
      for (const StateId state : ids_below(image->size())) {
        if ((*image)[state] != no_state) original_.push_back(state);
      }
    }
  }

  [[nodiscard]] bool is_door(StateId state) const { return state >= original_.size(); }
  [[nodiscard]] StateId behind(StateId state) const {
    return is_door(state) ? marked_.branches_of(marked_.transitions(state)[0])[0].target : state;
  }

  [[nodiscard]] Side side(StateId state) const {
    return behind(state) < both_.first_right ? Side::left : Side::right;
  }
  [[nodiscard]] StateId original(StateId state) const { return original_[behind(state)]; }
  [[nodiscard]] TransitionId original(StateId source, TransitionId transition) const {
    const Index offset = transition - both_.automaton.transitions(source)[0];
    return model(source).transitions(original_[source])[offset];
  }

  [[nodiscard]] std::string owner(StateId state) const {
    return side(state) == Side::left ? "left" : "right";
  }
  [[nodiscard]] std::string state(StateId state) const {
    return word(model(state).state_name(original(state)));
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
      if (std::binary_search(carriers.begin(), carriers.end(), behind(state))) {
        names.push_back(both_.automaton.labels()[label]);
      }
    }
    if (names.empty()) return "no label";
    return (names.size() == 1 ? "the label " : "the labels ") + listed(names, ", ", word);
  }
  /// What shows at once that two states differ.
  [[nodiscard]] std::string appearances(StateId u, StateId v) const {
    const auto named = [&](StateId one) { return owner(one) + " state " + state(one); };
    if (labels(u) != labels(v)) {
      return "The " + named(u) + " has " + labels(u) + ", and the " + named(v) + " has " +
             labels(v) + '.';
    }
    if (marked_.labels().size() == both_.automaton.labels().size()) {
      return "The " + named(u) + " and the " + named(v) + " differ in their labels.";
    }
    const std::vector<StateId>& diverging = marked_.labelled(both_.automaton.labels().size());
    if (std::binary_search(diverging.begin(), diverging.end(), v)) std::swap(u, v);
    return "The " + named(u) + " can take internal steps for ever, and the " + named(v) +
           " cannot.";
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

  [[nodiscard]] Explanation::Round round(StateId challenger, TransitionId transition,
                                         StateId defender, std::string challenge,
                                         const std::string& reply) const {
    return {original(std::min(challenger, defender)),
            original(std::max(challenger, defender)),
            side(challenger),
            original(challenger, transition),
            std::move(challenge),
            owner(defender) + ", in " + state(defender) + ", " + reply};
  }

  [[nodiscard]] std::string unrelated(StateId u, StateId v) const {
    return "Nothing relates " + placed(u) + " with " + placed(v) + '.';
  }

  /// How a test tells two states apart, which it does in `view`.
  [[nodiscard]] std::string gains(TestStage where, const checker::View& view, StateId u,
                                  StateId v) const {
    if (where.test == nullptr) return unrelated(u, v);
    const proof::Stage& stage = where.test->stages[where.stage];
    const auto bound = [&](StateId one, const std::vector<Rational>& all) {
      const auto at = std::find(stage.states.begin(), stage.states.end(), view.image[one]);
      return at == stage.states.end() ? 0
                                      : all[static_cast<std::size_t>(at - stage.states.begin())];
    };
    if (bound(u, stage.least) < bound(v, stage.least)) std::swap(u, v);
    const auto [more, less] =
        numbers(bound(u, stage.least), bound(v, stage.most.empty() ? stage.least : stage.most));
    return offer(where, view) + ", then " + placed(u) + " can expect " + more + ", and " +
           placed(v) + " at most " + less + '.';
  }

  static std::string sentence(const Explanation::Value& value) {
    const auto [left, right] = value.left && value.right
                                   ? numbers(*value.left, *value.right)
                                   : std::pair(number(value.left), number(value.right));
    return "The " + value.what + " is " + left + " on the left and " + right + " on the right.";
  }

  /// A long fraction is rounded.
  static std::string number(const std::optional<Rational>& value, int digits = 6) {
    if (!value) return "infinite";
    std::string text = to_string(*value);
    if (text.size() <= 20) return text;
    const double rounded = value->to_double();
    if (!std::isnormal(rounded)) return std::isinf(rounded) ? "over 1e308" : "under 1e-307";
    text.resize(32);
    char* end = std::to_chars(text.data(), text.data() + text.size(), rounded,
                              std::chars_format::general, digits)
                    .ptr;
    return "about " + std::string(text.data(), end);
  }

  /// Two different numbers, rounded so that they still read differently.
  static std::pair<std::string, std::string> numbers(const Rational& a, const Rational& b) {
    for (const int digits : {6, 10, 14}) {
      if (number(a, digits) != number(b, digits)) return {number(a, digits), number(b, digits)};
    }
    return {number(a), number(abs(a - b), 2) + (b > a ? " more" : " less")};
  }

  static std::string against(const Rational& own, const std::string& purpose,
                             const Rational& asked) {
    const auto [first, second] = numbers(own, asked);
    return first + purpose + ", against " + second;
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

  [[nodiscard]] std::string placed(StateId one) const { return owner(one) + " in " + state(one); }

  [[nodiscard]] std::string offer(TestStage where, const checker::View& view) const {
    const proof::Test& test = *where.test;
    const proof::Stage& stage = test.stages[where.stage];
    const bool leaves = stage.leaves.value_or(false);
    const auto& actions = test.stages[where.stage - (leaves ? 1 : 0)].actions;
    std::vector<StateId> goals;
    goals.reserve(test.rewarded.size());
    for (const StateId goal : test.rewarded) goals.push_back(view.origin[goal]);
    const auto [low, high] = std::minmax_element(test.rewards.begin(), test.rewards.end());
    std::string text = leaves ? (actions.empty() ? "If moving on" : "If moving on, ") : "If ";
    if (!actions.empty()) {
      text += "taking " +
              listed(actions, " or ", [&](ActionId id) { return word(marked_.actions()[id]); });
    }
    text += (leaves || !actions.empty() ? " and " : "") +
            ("stopping in a state like " + states(goals)) +
            (*low == *high ? " earns " : " earns up to ") + number(*high);
    if (test.prices.empty()) return text;
    return text + ", less costs at the price of " +
           listed(test.prices, " and ", [](const Rational& price) { return number(price); });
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
  const Automaton<>& marked_;
  std::vector<StateId> original_;
};

}  // namespace cpa::detail
