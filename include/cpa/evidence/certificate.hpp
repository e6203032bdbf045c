#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/options.hpp>
#include <cpa/model/ids.hpp>
#include <cpa/model/relation.hpp>
#include <cpa/number/rational.hpp>

// The parts of a certificate. States and transitions go by their numbers in the disjoint union of
// the two models. docs/evidence.md says what each part proves, and why.

namespace cpa {
namespace detail::proof {

/// Numbers by a pair of ids. What is not listed is 0.
using Table = std::map<std::pair<std::uint32_t, std::uint32_t>, Rational>;

/// The second id of a key that names a state or a transition within a step.
inline constexpr std::uint32_t before = 0;
inline constexpr std::uint32_t after = 1;

struct AnswerFlow {
  Table flow{};      // by (transition, phase): how often the defender expects to take it
  Table onward{};    // the same for the challenger's way to the border
  Table coupling{};  // by (challenger's state, defender's state); an equivalence needs none
};

/// The left initial distribution that answers a right one.
struct Partner {
  std::uint32_t start = 0;
  Table coupling{};
};

/// A dual solution of the search for an answer.
struct Dual {
  Table potentials{};              // by the defender's (state, phase)
  Table weights{};                 // by the challenger's (state, after)
  std::vector<Rational> prices{};  // by cost structure
};

/// The source of `challenge` is not related to `defender`, given the removals before this one.
struct Removal {
  TransitionId challenge = 0;
  StateId defender = 0;
  /// One chain; for the strong step, one for each of the defender's transitions with that action.
  std::vector<std::vector<Dual>> chains{};
};

/// An initial distribution without a partner.
struct Mismatch {
  bool on_left = false;
  std::uint32_t start = 0;
  /// For each initial distribution of the other side: states whose mass it cannot take.
  std::vector<std::vector<StateId>> surplus{};
};

/// What is shown under one cost condition.
struct Proof {
  Costs costs = Costs::ignore;
  std::optional<std::uint32_t> structure{};  // weak `minor` takes them one at a time
  std::vector<Rational> to_border{};         // by state, for weak `minor`

  std::vector<std::uint32_t> blocks{};  // by state, for a bisimulation
  Relation cheaper{};                   // pairs (right state, left state), for a directed relation
  std::vector<Partner> partners{};      // by right initial distribution
  std::map<std::pair<StateId, TransitionId>, AnswerFlow> answers{};  // by (defender, challenge)

  std::vector<Removal> removals{};
  std::optional<Mismatch> mismatch{};
  std::optional<StateId> orphan{};  // a right state that has no partner
};

}  // namespace detail::proof

/// A verdict with its proof. `certify` makes one, and `check` verifies it against the two models.
/// The file format is the stable way to look inside; the types of the proofs may change.
struct Certificate {
  Step step = Step::weak;
  Costs costs = Costs::preserve;
  bool related = false;
  detail::proof::Proof without_costs{};
  std::vector<detail::proof::Proof> with_costs{};
};

}  // namespace cpa
