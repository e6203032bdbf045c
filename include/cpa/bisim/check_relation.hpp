#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/reference/minor_cost.hpp>
#include <cpa/bisim/reference/step_condition.hpp>
#include <cpa/model/detail/label_classes.hpp>

// Checks a relation that the caller supplies against the paper's definitions, clause by clause.
// Relations between two automata are on the states of their `disjoint_union`.

namespace cpa {

/// The first clause that a relation breaks.
struct Violation {
  enum class Kind {
    labels,      ///< the two states are related but carry different labels
    unanswered,  ///< `defender` has no answer to `challenge`
    dearer,      ///< `defender` has no answer to `challenge` within C at no greater cost
    outside,     ///< the pair is in C, but not in W or not of a right and a left state
    no_partner,  ///< C relates the right state `challenger` to nothing
    initial,     ///< the initial states are not related
    divergence,  ///< under `weak-div`: the two states are related, but only one diverges
  };
  Kind kind;
  /// The clause in words, with states numbered as in the automata they came from.
  std::string message;
  StateId challenger = no_state;
  StateId defender = no_state;
  std::optional<TransitionId> challenge{};
};

struct RelationCheck {
  /// Nothing if the relation meets its definition.
  std::optional<Violation> violation;
  [[nodiscard]] bool holds() const { return !violation; }
};

namespace detail {

template <Scalar Number>
class RelationChecker {
 public:
  using Found = std::optional<Violation>;
  using Kind = Violation::Kind;

  /// `both` is null for a relation within one automaton.
  template <class Solver>
  RelationChecker(const Automaton<Number>& automaton, const DisjointUnion<Number>* both,
                  const Partition& partition, const Options& options, const Solver& solver)
      : automaton_(automaton),
        both_(both),
        w_(partition),
        options_(options),
        monitor_(options),
        solver_(solver, monitor_) {
    require_partition_of(automaton, partition);
    require_costs_for(automaton, options.step, options.costs, true);
    monitor_.begin("checking");
  }

  [[nodiscard]] Found bisimulation(Costs costs) const {
    Options options = options_;
    options.costs = costs;
    const std::vector<Index> labels = label_classes(automaton_);
    const std::vector<Index> looks = appearances(automaton_, options.step);
    const auto blocks = w_.blocks();
    for (const StateId s : automaton_.states()) {
      const StateId first = blocks[w_.block_of(s)].front();
      if (labels[s] != labels[first]) return about(Kind::labels, first, "has other labels than", s);
      if (looks[s] != looks[first]) {
        return about(Kind::divergence, first, "differs in divergence from", s);
      }
    }
    for (const auto& block : blocks) {
      for (const StateId s : block) {
        for (const TransitionId challenge : automaton_.transitions(s)) {
          for (const StateId t : block) {
            monitor_.tick(s);
            if (t == s || reference::can_answer(automaton_, t, challenge, w_, options, solver_)) {
              continue;
            }
            return refusal(Kind::unanswered, t, challenge, "");
          }
        }
      }
    }
    if (both_ == nullptr || sets_related(both_->left_initial, both_->right_initial, w_)) return {};
    return Violation{Kind::initial, "the equivalence does not relate the initial states"};
  }

  [[nodiscard]] Found cost_relation(const Relation& c) const {
    if (!has_cost_relation(options_.costs)) {
      throw InvalidArgument("a pair (W, C) is checked for minor or stepwise, not for '" +
                            to_string(options_.costs) + "'");
    }
    if (auto found = containment(c)) return found;
    if (auto found = bisimulation(Costs::ignore)) return found;
    if (!is_weak_minor(options_) || automaton_.structures().size() <= 1) {
      if (auto found = answers(automaton_, c, "")) return found;
    } else {
      for (const auto& name : automaton_.structures()) {
        const auto alone = keep_structures(automaton_, {name});
        if (auto found = answers(alone, c, " in '" + name + "'")) return found;
      }
    }
    const auto cheaper = [&](const auto& right, const auto& left) { return lifts(right, left, c); };
    if (each_has_partner(both_->right_initial, both_->left_initial, w_, cheaper)) return {};
    return Violation{Kind::initial, "the cost relation does not relate the initial states"};
  }

 private:
  [[nodiscard]] Found containment(const Relation& c) const {
    std::vector<bool> has_partner(automaton_.state_count());
    for (const auto& [s2, s1] : c) {
      require_states(automaton_, Distribution<Number>::dirac(std::max(s2, s1)));
      if (s2 < both_->first_right || s1 >= both_->first_right) {
        return about(Kind::outside, s2, "is paired the wrong way, or within one model, with", s1);
      }
      if (!w_(s2, s1)) return about(Kind::outside, s2, "is paired with the inequivalent", s1);
      has_partner[s2] = true;
    }
    if (!is_weak_minor(options_)) return {};
    for (StateId s2 = both_->first_right; s2 < has_partner.size(); ++s2) {
      if (!has_partner[s2]) return Violation{Kind::no_partner, name(s2) + " has no partner", s2};
    }
    return {};
  }

  /// Unlike `compare`, this lets free steps carry the challenger past a border state.
  [[nodiscard]] Found answers(const Automaton<Number>& automaton, const Relation& c,
                              const std::string& where) const {
    DirectedCondition<Number> condition(automaton, reference::border_states(automaton, w_), false,
                                        options_, solver_);
    for (const auto& [s2, s1] : c) {
      for (const TransitionId challenge : automaton.transitions(s2)) {
        monitor_.tick(s2);
        if (!condition.answers(s1, challenge, c)) {
          return refusal(Kind::dearer, s1, challenge, " at no greater cost" + where);
        }
      }
    }
    return {};
  }

  [[nodiscard]] std::string name(StateId state) const {
    if (both_ == nullptr) return "state " + automaton_.state_name(state);
    const bool left = state < both_->first_right;
    const auto& images = left ? both_->from_left : both_->from_right;
    return (left ? "left state " : "right state ") +
           std::to_string(std::find(images.begin(), images.end(), state) - images.begin());
  }

  [[nodiscard]] Violation about(Kind kind, StateId s, const std::string& link, StateId t) const {
    return {kind, name(s) + ' ' + link + ' ' + name(t), s, t};
  }

  [[nodiscard]] Violation refusal(Kind kind, StateId defender, TransitionId challenge,
                                  const std::string& how) const {
    const StateId challenger = automaton_.source_of(challenge);
    return {kind,
            name(defender) + " cannot answer the '" +
                automaton_.actions()[automaton_.action_of(challenge)] + "' transition of " +
                name(challenger) + how,
            challenger, defender, challenge};
  }

  const Automaton<Number>& automaton_;
  const DisjointUnion<Number>* both_;
  const Partition& w_;
  const Options& options_;
  mutable Monitor monitor_;
  SolverRef<Number> solver_;
};

}  // namespace detail

/// Whether a partition of one automaton's states is a bisimulation, for one of the
/// equivalences. It takes one LP for each transition and each state related to its source.
template <Scalar Number, class Solver = DefaultSolver>
RelationCheck check_bisimulation(const Automaton<Number>& automaton, const Partition& partition,
                                 const Options& options = {}, const Solver& solver = {}) {
  if (!is_equivalence(options.costs)) {
    throw InvalidArgument("'" + to_string(options.costs) +
                          "' is directed, so it is checked on the disjoint union of two models");
  }
  return {detail::RelationChecker<Number>(automaton, nullptr, partition, options, solver)
              .bisimulation(options.costs)};
}

/// Whether (W, C) shows that the left automaton is no dearer than the right one, for a directed
/// relation. C holds pairs (right state, left state), and W must be a bisimulation with costs
/// ignored. For weak `minor` this is the paper's definition, in each cost structure.
template <Scalar Number, class Solver = DefaultSolver>
RelationCheck check_cost_relation(const DisjointUnion<Number>& both, const Partition& w,
                                  const Relation& c,
                                  const Options& options = {.costs = Costs::minor},
                                  const Solver& solver = {}) {
  return {
      detail::RelationChecker<Number>(both.automaton, &both, w, options, solver).cost_relation(c)};
}

/// Whether a partition is a bisimulation that relates the two automata's initial states. For a
/// directed relation each left state must also answer the right states of its block at no greater
/// cost, which for the strong steps is the paper's minor cost bisimulation.
template <Scalar Number, class Solver = DefaultSolver>
RelationCheck check_bisimulation(const DisjointUnion<Number>& both, const Partition& partition,
                                 const Options& options = {}, const Solver& solver = {}) {
  const detail::RelationChecker<Number> checker(both.automaton, &both, partition, options, solver);
  if (is_equivalence(options.costs)) return {checker.bisimulation(options.costs)};
  Relation across;
  for (const auto& block : partition.blocks()) {
    for (const StateId s2 : block) {
      for (const StateId s1 : block) {
        if (s2 >= both.first_right && s1 < both.first_right) across.insert(s2, s1);
      }
    }
  }
  return {checker.cost_relation(across)};
}

}  // namespace cpa
