#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/model/detail/names.hpp>
#include <cpa/support/control.hpp>

namespace cpa {

/// What the defender may answer a transition with.
enum class Step {
  strong,       ///< one transition
  strong_prob,  ///< a convex combination of its transitions with that action
  weak,         ///< a weak combined transition, with internal steps before and after
  weak_div,     ///< the same, but it sees divergence, and labels change only in the last step
  branching,    ///< the same transition, after free internal steps that stay in its class
};

/// How the answer's cost d must compare with the challenger's cost c.
enum class Costs {
  ignore,
  preserve,   ///< d = c
  cheapest,   ///< d ≤ c, whichever side challenges
  minor,      ///< directed: the left model answers the right one at no greater cost
  stepwise,   ///< directed, transition by transition; the same as `minor` for the strong steps
  amortised,  ///< directed: what one answer saves may be spent on later ones
};

enum class Engine {
  fast,
  reference,  ///< the paper's algorithms: an oracle for tests, and slow beyond a hundred states
};

struct Options {
  Step step = Step::weak;
  Costs costs = Costs::preserve;
  Engine engine = Engine::fast;
  /// `minimize` drops every transition that the others imply, at the price of one search each.
  bool drop_redundant = false;
  /// The most threads to use; 0 means as many as the machine has. No result depends on it.
  unsigned threads = 0;
  /// A request to stop makes the call throw `Stopped`.
  std::stop_token stop{};
  /// Called on the caller's thread as each phase begins, and about ten times a second.
  std::function<void(const Progress&)> progress{};

  /// So that the same options can watch over `explore`, `compose` and the queries.
  operator Control() const { return {stop, progress}; }
};

constexpr bool is_equivalence(Costs costs) {
  return costs != Costs::minor && costs != Costs::stepwise && costs != Costs::amortised;
}

namespace detail {

inline constexpr std::array step_names{"strong", "strong-prob", "weak", "weak-div", "branching"};
inline constexpr std::array costs_names{"ignore", "preserve", "cheapest",
                                        "minor",  "stepwise", "amortised"};

template <class Enum, std::size_t count>
Enum enumerator_named(const char* kind, const std::array<const char*, count>& names,
                      std::string_view name) {
  const std::vector<std::string> known(names.begin(), names.end());
  const Index position = position_of(known, name);
  if (position == no_index) refuse_unknown(kind, name, known);
  return static_cast<Enum>(position);
}

constexpr bool is_weak(Step step) {
  return step == Step::weak || step == Step::weak_div;
}

/// Whether a set of pairs is a witness; `amortised` needs a credit for each.
constexpr bool has_cost_relation(Costs costs) {
  return costs == Costs::minor || costs == Costs::stepwise;
}

inline bool is_weak_minor(const Options& options) {
  return options.step == Step::weak && options.costs == Costs::minor;
}

}  // namespace detail

/// The names that the command uses. An unknown one throws `InvalidArgument`.
inline std::string to_string(Step step) {
  return detail::step_names.at(static_cast<std::size_t>(step));
}
inline std::string to_string(Costs costs) {
  return detail::costs_names.at(static_cast<std::size_t>(costs));
}
inline Step step_named(std::string_view name) {
  return detail::enumerator_named<Step>("relation", detail::step_names, name);
}
inline Costs costs_named(std::string_view name) {
  if (name == "amortized") return Costs::amortised;
  return detail::enumerator_named<Costs>("cost condition", detail::costs_names, name);
}

}  // namespace cpa
