#pragma once

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/bisim/reference/quotient.hpp>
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

/// The fast engine's classes, for any equivalence. Doors are left out.
template <Scalar Number>
Bisimilarity fast_classes(const Automaton<Number>& model, const Options& options,
                          const Context<Number>& context) {
  if (options.step != Step::weak_div) {
    return bisimilarity(observe(model, options.costs != Costs::ignore), options.step, options.costs,
                        context);
  }
  const Marked<Number> marked = mark_divergence(model);
  const Bisimilarity with_doors = fast_classes(marked.automaton, on_marked(options), context);
  std::vector<BlockId> blocks;
  blocks.reserve(marked.image.size());
  for (const StateId image : marked.image) blocks.push_back(with_doors.partition.block_of(image));
  return {Partition(std::move(blocks)), std::vector<bool>(model.state_count(), true)};
}

template <Scalar Number>
Bisimilarity reference_classes(const Automaton<Number>& model, const Options& options,
                               const Context<Number>& context) {
  Bisimilarity classes{reference::quotient(model, options, context.solver),
                       std::vector<bool>(model.state_count(), true)};
  if (options.step != Step::branching) return classes;
  // Only there does an inert transition show that the class has Δ.
  const BranchingSignatures<Number> stable(model, classes.partition,
                                           options.costs != Costs::ignore);
  for (const StateId state : model.states()) {
    classes.representatives[state] = stable.is_at_bottom(state);
  }
  return classes;
}

/// The transitions of a quotient that are worth keeping, without any search.
template <Scalar Number>
Automaton<Number> build_quotient(const Automaton<Number>& model, const Bisimilarity& classes,
                                 const Options& options) {
  const bool with_costs = options.costs != Costs::ignore;
  Assembler<Number> out(with_costs ? model.structures() : std::vector<std::string>());
  Copier<Number> copier(model, out);
  const auto image = [&](StateId state) { return classes.partition.block_of(state); };
  Observed<Number> seen = observe(model, with_costs);
  std::vector<ValueId> value_of;
  std::vector<CostId> cost_of;
  for_distinct_choices(
      seen, classes.partition, classes.representatives,
      options.step == Step::branching ? Shape::form : Shape::lifted,
      [&](BlockId block, TransitionId transition, CostId cost, const auto& branches) {
        const bool loop =
            is_weak(options.step) && seen.action(transition) == tau && stays_at(block, branches);
        if (loop && (cost == no_cost || options.costs == Costs::cheapest)) return;
        while (value_of.size() < seen.values.size()) {
          value_of.push_back(out.values().intern(seen.values[size_of(value_of)]));
        }
        while (cost_of.size() < seen.costs.size()) {
          cost_of.push_back(out.cost(cost_vector(seen, size_of(cost_of))));
        }
        for (const StoredBranch branch : branches)
          out.add_branch(branch.target, value_of[branch.probability]);
        // An assembler that has been given the whole alphabet numbers it as the model does.
        out.close_transition(block, seen.table.action[transition], cost_of[cost]);
      });
  if (options.step == Step::weak_div) {
    std::vector<BlockId> diverging = positions_set(diverging_states(model));
    for (BlockId& state : diverging) state = image(state);
    for (const BlockId block : make_set(diverging)) {
      out.add_branch(block, one_value);
      out.close_transition(block, tau);
    }
  }
  copier.copy_labels(image);
  copier.copy_initial(image);
  const StateNames& names = Access::data(model).state_names;
  const std::size_t class_count = classes.partition.block_count();
  if (names.empty()) return std::move(out).finish(class_count);
  std::vector<StateId> first_members;
  for (const StateId state : model.states()) {
    if (image(state) == first_members.size()) first_members.push_back(state);
  }
  return std::move(out).finish(class_count, names.of(first_members));
}

/// By transition, from the last on: whether its source can answer it with those that are left.
template <Scalar Number>
std::vector<bool> redundant_transitions(const Automaton<Number>& quotient, const Options& options,
                                        const Context<Number>& context) {
  const System<Number> system = system_of(quotient);
  std::vector<bool> dropped(quotient.transition_count());
  AnswerSearch<Number> search(system, options.step, options.costs, context);
  search.exclude(dropped);
  for (TransitionId transition = size_of(dropped); transition-- > 0;) {
    dropped[transition] = true;
    const auto challenge = challenge_of(system, transition, system.table.branches(transition));
    dropped[transition] =
        search.find(quotient.source_of(transition), challenge, std::equal_to<>()).has_value();
  }
  return dropped;
}

template <Scalar Number>
Automaton<Number> drop_redundant(const Automaton<Number>& quotient, const Options& options,
                                 const Context<Number>& context) {
  context.monitor.begin("redundant transitions");
  if (options.step != Step::weak_div) {
    const std::vector<bool> dropped = redundant_transitions(quotient, options, context);
    return keep_transitions(quotient, [&](TransitionId step) { return !dropped[step]; });
  }
  const Marked<Number> marked = mark_divergence(quotient);
  const auto dropped = redundant_transitions(marked.automaton, on_marked(options), context);
  const TransitionTable& table = Access::data(quotient).table;
  return keep_transitions(quotient, [&](TransitionId step) {
    const auto branches = table.branches(step);
    const bool marks_divergence = table.action[step] == tau && table.cost[step] == no_cost &&
                                  branches.size() == 1 && branches[0].target == table.source(step);
    return marks_divergence || !dropped[marked.image_of(quotient, step)];
  });
}

template <Scalar Number>
Minimization<Number> reduce(const Automaton<Number>& model, const Options& options,
                            const Context<Number>& context) {
  context.monitor.begin("preparation");
  require_equivalence(options);
  require_costs_for(model, options.step, options.costs);
  ReachableStates reachable = reachable_states(model);

  std::optional<Automaton<Number>> part;
  if (reachable.count < model.state_count()) {
    part = reachable_part(model);
    if (Access::data(model).state_names.empty()) Access::data(*part).state_names = {};
  }
  const Automaton<Number>& source = part ? *part : model;

  Bisimilarity classes;
  if (options.engine == Engine::fast) {
    classes = fast_classes(source, options, context);
  } else {
    context.monitor.begin("reference");
    classes = reference_classes(source, options, context);
  }

  context.monitor.begin("quotient");
  // So that the transitions of a weak quotient do not depend on how its classes were found.
  if (is_weak(options.step)) classes.representatives.assign(reachable.count, true);
  Automaton<Number> quotient = build_quotient(source, classes, options);
  // Under `branching` no transition answers another.
  if (options.drop_redundant && options.step != Step::branching) {
    quotient = drop_redundant(quotient, options, context);
  }
  for (StateId& image : reachable.image) {
    if (image != no_state) image = classes.partition.block_of(image);
  }
  return {std::move(quotient), std::move(reachable.image)};
}

#ifdef CPA_PRECOMPILED
extern template Minimization<> reduce(const Automaton<>&, const Options&, const Context<Rational>&);
extern template Minimization<double> reduce(const Automaton<double>&, const Options&,
                                            const Context<double>&);
#endif

}  // namespace detail

/// The model with the fewest states that an equivalence relates to `model`.
///
/// Duplicate transitions are always dropped, and so, for the weak steps, are internal loops that
/// staying put answers; but under `weak-div` each diverging class has a free one. Under
/// `branching` a class has one transition for each of its forms. The result is the same on every
/// run. Throws `InvalidArgument` for a directed relation, or for a negative cost that `compare`
/// would refuse.
template <Scalar Number, class Solver = DefaultSolver>
Minimization<Number> minimize(const Automaton<Number>& model, const Options& options = {},
                              const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  Minimization<Number> result = detail::reduce<Number>(model, options, {solver, monitor});
  result.statistics = monitor.finish();
  return result;
}

}  // namespace cpa
