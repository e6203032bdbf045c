#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/bisim/quotient.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa {

template <Scalar Number = Rational>
struct Minimization {
  /// One state for each class of reachable states, in the order of their first members and, if
  /// states have names, named after them. It keeps the whole alphabet and all labels, and has no
  /// cost structures if costs are ignored.
  Automaton<Number> quotient;
  /// For each state of the model its state in the quotient, or `no_state` if it is unreachable.
  std::vector<StateId> state_map;
  Statistics statistics{};
};

namespace detail {

/// The transitions of a quotient that are worth keeping, without any search.
template <Scalar Number>
Automaton<Number> build_quotient(const Automaton<Number>& model, const Bisimilarity& classes,
                                 System<Number> system, const ReachableStates& reachable,
                                 const Options& options) {
  Assembler<Number> out(options.costs == Costs::ignore ? std::vector<std::string>()
                                                       : model.structures());
  Copier<Number> copier(model, out);
  const auto image = [&](StateId state) {
    return reachable(state) == no_state ? no_state : classes.partition.block_of(reachable(state));
  };
  std::vector<StateId> original;
  std::vector<std::string> names;
  const bool named = !Access::data(model).state_names.empty();
  for (const StateId state : model.states()) {
    if (reachable(state) != no_state) original.push_back(state);
    if (named && image(state) == names.size()) names.push_back(model.state_name(state));
  }
  const TransitionTable& table = system.table;
  for_distinct_choices(
      table, system.values, classes.partition, classes.speakers,
      [&](BlockId block, StateId state, TransitionId transition, auto branches) {
        const bool loop = options.step == Step::weak && table.action[transition] == tau &&
                          branches.size() == 1 && branches[0].target == block;
        if (loop && (table.cost[transition] == no_cost || options.costs == Costs::cheapest)) return;
        const Index offset = transition - table.first_transition[state];
        copier.copy_transition(model.transitions(original[state])[offset], block, image);
      });
  copier.copy_labels(image);
  copier.copy_initial(image);
  return std::move(out).finish(classes.partition.block_count(), std::move(names));
}

/// Drops, from the last on, each transition that its source can answer with those that are left.
template <Scalar Number>
Automaton<Number> drop_redundant(const Automaton<Number>& quotient, const Options& options,
                                 const Context<Number>& context) {
  context.monitor.begin("redundant transitions");
  const System<Number> system = make_system(quotient, reachable_states(quotient), true);
  std::vector<bool> dropped(quotient.transition_count());
  AnswerSearch<Number> search(system, options.step, options.costs, context);
  search.exclude(dropped);
  for (TransitionId transition = size_of(dropped); transition-- > 0;) {
    dropped[transition] = true;
    const auto challenge = challenge_of(system, transition, system.table.branches(transition));
    dropped[transition] =
        search.find(quotient.source_of(transition), challenge, std::equal_to<>()).has_value();
  }
  return keep_transitions(quotient, [&](TransitionId transition) { return !dropped[transition]; });
}

template <Scalar Number>
Minimization<Number> reduce(const Automaton<Number>& model, const Options& options,
                            const Context<Number>& context) {
  context.monitor.begin("preparation");
  require_equivalence(options);
  const bool with_costs = options.costs != Costs::ignore;
  if (with_costs) require_nonnegative_costs(model);
  ReachableStates reachable = reachable_states(model);

  Bisimilarity classes;
  if (options.engine == Engine::fast) {
    classes = bisimilarity(make_system(model, reachable, with_costs), options.step, options.costs,
                           context);
  } else {
    context.monitor.begin("reference");
    classes = {reference::quotient(reachable_part(model), options, context.solver),
               std::vector<bool>(reachable.count, true)};
  }

  context.monitor.begin("quotient");
  Automaton<Number> quotient =
      build_quotient(model, classes, make_system(model, reachable, with_costs), reachable, options);
  if (options.drop_redundant) quotient = drop_redundant(quotient, options, context);
  for (StateId& image : reachable.image) {
    if (image != no_state) image = classes.partition.block_of(image);
  }
  return {std::move(quotient), std::move(reachable.image)};
}

}  // namespace detail

/// The model with the fewest states that one of the nine equivalences relates to `model`.
///
/// Duplicate transitions are always dropped, and so, for the weak step, are internal loops that
/// staying put answers. The result is the same on every run. Throws `InvalidArgument` for a
/// directed relation, or if costs count and one is negative.
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
Minimization<Number> minimize(const Automaton<Number>& model, const Options& options = {},
                              const Solver& solver = {}) {
  detail::Monitor monitor(options);
  Minimization<Number> result = detail::reduce<Number>(
      model, options, {detail::SolverRef<Number>(solver, &monitor.lp_counts()), monitor});
  result.statistics = monitor.finish();
  return result;
}

}  // namespace cpa
