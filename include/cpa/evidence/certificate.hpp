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

// The parts of a certificate. States, transitions and actions go by their numbers in the disjoint
// union of the two models, after the proof's merges. docs/certificates.md says what each part
// proves, and why.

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

using Answers = std::map<std::pair<StateId, TransitionId>, AnswerFlow>;  // by (defender, challenge)

/// States that can stand for each other. What follows is about the quotient.
struct Merge {
  Step step = Step::strong;
  std::vector<std::uint32_t> blocks{};  // by state: a bisimulation with that step, or else
  std::vector<std::uint32_t> cycles{};  // end components of free internal steps
  Answers answers{};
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

/// `defender` has no answer to `challenge`, given what was proven before.
struct Removal {
  TransitionId challenge = 0;
  StateId defender = 0;
  /// One chain; for the strong step, one for each of the defender's transitions with that action.
  std::vector<std::vector<Dual>> chains{};
  /// Ascending. Unless it is empty, a defender that gets to any other state has its way.
  std::vector<StateId> within{};
};

/// Bounds on what each state can gain in one stage of a test. The first stage only stops.
struct Stage {
  std::vector<ActionId> actions{};    // one of which must be taken, to get to the first stage
  std::vector<Rational> tolls{};      // by position among those
  std::optional<Rational> repeats{};  // the chance that yet another is due
  std::optional<bool> may_stop{};     // for a reward, without any of them
  std::optional<bool> leaves{};       // the stage before, for a state that is still in its block

  std::vector<StateId> states{};  // the others gain nothing
  std::vector<Rational> least{};
  std::vector<Rational> most{};               // empty if it is the same
  std::vector<std::vector<StateId>> parts{};  // each is split off its block
};

/// An observer who rewards stopping in some blocks, and puts a price on cost.
struct Test {
  std::vector<Rational> prices{};   // by cost structure
  std::vector<StateId> rewarded{};  // one state of each such block
  std::vector<Rational> rewards{};
  std::vector<ActionId> hidden{};  // taken as freely as internal steps
  std::optional<bool> confined{};  // to steps after which a rewarded block can still be sure
  std::vector<Stage> stages{};
};

/// The block of a transition's source, split into the states that answer it and those that do not.
struct Refusal {
  TransitionId challenge = 0;
  std::vector<StateId> answering{};
  Answers answers{};
  std::vector<Removal> refusing{};
};

/// One step of a trace.
struct Split {
  std::optional<Test> test{};
  std::optional<Refusal> refusal{};
};

/// An initial distribution without a partner.
struct Mismatch {
  bool on_left = false;
  std::uint32_t start = 0;
  /// For each initial distribution of the other side: states whose mass it cannot take.
  std::vector<std::vector<StateId>> surplus{};
};

/// A pair needs at least `credit` against one challenge. The terms are a + bε.
struct Rung {
  std::vector<Rational> credit{};
  Removal removal{};
};

/// Lower bounds on credits that rest on each other. An answer that needs no more than its rung has
/// must risk an earlier rung, or a pair that has none.
struct Ladder {
  bool endless = false;  // no answer gets off it, so all its pairs need an infinite credit
  std::vector<Rung> rungs{};
};

/// Each state's least expected cost to get to some states or to take an action, if it surely can.
struct Goal {
  std::vector<StateId> states{};
  std::optional<ActionId> action{};
  std::vector<Rational> costs{};
};

/// The numbers of `amortised` in one cost structure. Nothing stands for infinity.
struct Credits {
  std::optional<Rational> factor{};
  std::optional<Rational> credit{};
  Table enough{};  // by (right state, left state); the proof's answers keep within these
  std::vector<Goal> goals{};
  std::vector<Ladder> needed{};
  std::vector<Ladder> needed_below{};  // at any smaller factor, if the least was asked for
};

/// What `amortised` was asked. Nothing stands for any credit, and for the least factor.
struct Asked {
  std::optional<Rational> credit{};
  std::optional<Rational> factor{};
};

/// What is shown under one cost condition.
struct Proof {
  Costs costs = Costs::ignore;
  std::optional<std::uint32_t> structure{};  // weak `minor` and `amortised` take one at a time
  std::vector<Merge> merges{};
  std::vector<Rational> to_border{};  // by state, for weak `minor`

  std::vector<std::uint32_t> blocks{};  // by state, for a bisimulation
  Relation cheaper{};                   // pairs (right state, left state), for a directed relation
  std::vector<Partner> partners{};      // by right initial distribution
  Answers answers{};

  std::optional<bool> by_signatures{};  // they split before and after each; not for the weak step
  std::vector<Split> trace{};
  std::vector<Test> orders{};  // for a directed relation
  std::vector<Removal> removals{};
  std::optional<Mismatch> mismatch{};
  std::optional<StateId> orphan{};  // a right state that has no partner
  std::optional<Credits> credits{};
};

/// A relation that implies the one that is claimed.
struct Stronger {
  Step step = Step::strong;
  Costs costs = Costs::minor;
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
  std::optional<detail::proof::Stronger> via{};   // what the proofs above are about, for a yes
  std::optional<detail::proof::Proof> minimal{};  // no two states of the right model are related
  std::optional<detail::proof::Asked> allowance{};
};

}  // namespace cpa
