#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/assembler.hpp>

namespace cpa {

/// Builds an automaton from names. States, actions and labels come into being when first named.
/// A call that breaks a rule throws `InvalidArgument` and changes nothing.
template <detail::CheckedScalar Number = Rational>
class AutomatonBuilder {
 public:
  struct NamedBranch {
    Number probability;
    std::string target;
  };

  /// Names the cost structures. The default is one, named "cost".
  explicit AutomatonBuilder(std::vector<std::string> structures = {"cost"})
      : assembler_(std::move(structures)) {}

  /// Adds a transition. `costs` has one entry for each structure, or none if all are 0.
  AutomatonBuilder& transition(std::string_view source, std::string_view action,
                               const std::vector<NamedBranch>& target,
                               const std::vector<Number>& costs = {}) {
    try {
      check(target);
      assembler_.check_costs(costs);
    } catch (const InvalidArgument& error) {
      detail::refuse_transition(source, action, error);
    }
    const StateId from = states_.intern(source);
    if (!first_source_) first_source_ = from;
    assembler_.add_transition(from, assembler_.action(action), resolve(target),
                              assembler_.cost(costs));
    return *this;
  }
  AutomatonBuilder& transition(std::string_view source, std::string_view action,
                               const std::convertible_to<std::string_view> auto& target,
                               const std::vector<Number>& costs = {}) {
    return transition(source, action, surely(target), costs);
  }

  /// Adds to the initial set. Without any call, the first transition's source is initial.
  AutomatonBuilder& initial(const std::vector<NamedBranch>& start) {
    check(start);
    assembler_.add_initial(resolve(start));
    has_initial_ = true;
    return *this;
  }
  AutomatonBuilder& initial(const std::convertible_to<std::string_view> auto& state) {
    return initial(surely(state));
  }

  /// Declares a state that nothing else names.
  AutomatonBuilder& state(std::string_view name) {
    states_.intern(name);
    return *this;
  }

  AutomatonBuilder& label(std::string_view label, const std::vector<std::string>& states) {
    const detail::Index id = assembler_.label(label);
    for (const auto& state : states) assembler_.add_label(id, states_.intern(state));
    return *this;
  }

  /// Actions other than "tau" are external unless declared internal.
  AutomatonBuilder& internal(std::string_view action) { return declare(action, true); }

  /// An external action without transitions still blocks a partner in a composition.
  AutomatonBuilder& external(std::string_view action) { return declare(action, false); }

  [[nodiscard]] Automaton<Number> build() const& { return AutomatonBuilder(*this).build(); }
  [[nodiscard]] Automaton<Number> build() && {
    if (!has_initial_ && first_source_) {
      assembler_.add_initial(Distribution<Number>::dirac(*first_source_));
    }
    const detail::Index count = states_.size();
    return std::move(assembler_).finish(count, std::move(states_).names());
  }

 private:
  static std::vector<NamedBranch> surely(std::string_view state) {
    return {NamedBranch{Number(1), std::string(state)}};
  }

  static void check(const std::vector<NamedBranch>& branches) {
    std::vector<Branch<Number>> nameless;
    nameless.reserve(branches.size());
    for (const auto& branch : branches) nameless.push_back({0, branch.probability});
    static_cast<void>(Distribution<Number>(std::move(nameless)));
  }

  Distribution<Number> resolve(const std::vector<NamedBranch>& named) {
    std::vector<Branch<Number>> branches;
    branches.reserve(named.size());
    for (const auto& branch : named) {
      branches.push_back({states_.intern(branch.target), branch.probability});
    }
    return Distribution<Number>(std::move(branches));
  }

  AutomatonBuilder& declare(std::string_view name, bool internal) {
    assembler_.declare_checked(name, internal);
    return *this;
  }

  detail::Assembler<Number> assembler_;
  detail::NamePool states_;
  std::optional<StateId> first_source_;
  bool has_initial_ = false;
};

}  // namespace cpa
