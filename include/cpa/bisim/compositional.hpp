#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/part_pool.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/model/composition.hpp>

// Compositional minimisation. A part may be replaced by its quotient before it is composed, so the
// quotient of a product can be found without ever building that product.

namespace cpa {

/// The name of a law that a generator needs for this relation to survive composition, and does not
/// claim; null if it claims all that are needed. No laws suffice for weak `minor`, and `weak-div`
/// also needs partners that change no label on a shared action.
constexpr const char* missing_law(const GeneratorLaws& laws, Step step, Costs costs) {
  if (costs == Costs::ignore) return nullptr;
  if (!laws.zero_preserving) return "zero_preserving";
  if (step == Step::branching) return laws.scaling || laws.distributive ? nullptr : "scaling";
  if (costs != Costs::preserve && !laws.monotone) return "monotone";
  if (step != Step::strong && !laws.distributive) return "distributive";
  if ((detail::is_weak(step) || costs == Costs::amortised) && !laws.additive) return "additive";
  return nullptr;
}

/// One minimisation on the way to the quotient of a product.
struct CompositionStage {
  /// The positions of the parts that it covers, ascending.
  std::vector<std::size_t> parts;
  std::size_t states;
  std::size_t quotient_states;
};

template <Scalar Number = Rational>
struct CompositionalMinimization {
  /// Related to the product with its actions hidden, and as small as `minimize` makes that.
  Automaton<Number> quotient;
  /// First one for each part, and then one for each product of two.
  std::vector<CompositionStage> stages;
  Statistics statistics{};
};

namespace detail {

/// In place of a template argument that is not given.
inline constexpr Step step_of_options{-1};
inline constexpr Costs costs_of_options{-1};

/// The relation that reduces a model which is still to be composed. `weak-div` does not survive a
/// partner that changes labels on a shared action, so `branching` stands in for it.
inline Options for_a_part(Options options) {
  if (options.step != Step::weak_div) return options;
  options.step = Step::branching;
  if (options.costs == Costs::cheapest) options.costs = Costs::preserve;
  return options;
}

template <Scalar Number>
CompositionalMinimization<Number> reduce_parts(const std::vector<Automaton<Number>>& parts,
                                               const std::vector<std::string>& hidden,
                                               const Options& options,
                                               const CostFunction<Number>& generator,
                                               bool any_order, const Context<Number>& context) {
  require_composable(list_parts(parts));
  const auto structures = options.costs == Costs::ignore ? std::vector<std::string>()
                                                         : united_structures(list_parts(parts));
  for (const auto& part : parts) require_costs_for(part, options.step, options.costs);
  PartPool<Number> pool(parts, hidden);
  std::vector<CompositionStage> stages;
  const auto reduce_into = [&](Index place, Automaton<Number> model) {
    const std::size_t states = model.state_count();
    const bool is_whole = pool.covered(place).size() == parts.size();
    const Options relation = is_whole ? options : for_a_part(options);
    pool.put(place, reduce(pool.hide_own(std::move(model)), relation, context).quotient);
    stages.push_back({pool.covered(place), states, pool[place].state_count()});
  };
  for (const Index place : ids_below(parts.size())) reduce_into(place, parts[place]);
  for (const Index round : IdRange<>(1, size_of(parts))) {
    context.monitor.begin("composition");
    const auto [first, second] = any_order ? pool.best_pair() : std::pair(Index{0}, round);
    auto product = Composer<Number>({&pool[first], &pool[second]}, structures, generator)
                       .run(&context.monitor);
    pool.join(first, second);
    reduce_into(first, std::move(product));
  }
  return {pool[0], std::move(stages)};
}

}  // namespace detail

/// The same as `minimize_composition` with options and no template arguments.
template <Scalar Number, CostGenerator<Number> Generator = Sum,
          SolverFor<Number> Solver = DefaultSolver>
CompositionalMinimization<Number> minimize_composition_dynamic(
    const std::vector<Automaton<Number>>& parts, const std::vector<std::string>& hidden,
    const Generator& generator, const Options& options, const Solver& solver = {}) {
  constexpr GeneratorLaws laws = Generator::laws;
  detail::require_equivalence(options);
  if (const char* law = missing_law(laws, options.step, options.costs)) {
    throw InvalidArgument("the relation " + to_string(options.step) + "/" +
                          to_string(options.costs) +
                          " survives composition only under a generator" + " that is " + law +
                          ", and this one is not");
  }
  const bool any_order = options.costs == Costs::ignore || (laws.symmetric && laws.associative);
  detail::Monitor monitor(options, options.threads);
  auto result = detail::reduce_parts<Number>(parts, hidden, options, std::cref(generator),
                                             any_order, {solver, monitor});
  result.statistics = monitor.finish();
  return result;
}

/// The quotient of `hide(compose(parts, generator), hidden)`, built two parts at a time. An action
/// is hidden as soon as no other part has it, and each product is minimised.
///
/// If the generator is symmetric and associative, or costs are ignored, closely coupled and small
/// parts go first; otherwise the order is the given one. Throws `InvalidArgument` for incompatible
/// parts, an action that none has, or a generator that lacks a law which the relation needs.
///
/// The relation is that of `options`, but a template argument that is given replaces its member. If
/// both are, a missing law does not compile.
template <Step step = detail::step_of_options, Costs costs = detail::costs_of_options,
          Scalar Number, CostGenerator<Number> Generator = Sum,
          SolverFor<Number> Solver = DefaultSolver>
CompositionalMinimization<Number> minimize_composition(const std::vector<Automaton<Number>>& parts,
                                                       const std::vector<std::string>& hidden,
                                                       const Generator& generator, Options options,
                                                       const Solver& solver = {}) {
  options.step = step == detail::step_of_options ? options.step : step;
  if constexpr (costs != detail::costs_of_options) {
    static_assert(is_equivalence(costs),
                  "a directed relation has no quotient; use ignore, preserve or cheapest");
    static_assert(missing_law(Generator::laws, step, costs) == nullptr,
                  "this relation does not survive composition under this generator: its laws must "
                  "include zero_preserving, for Costs::cheapest monotone, for Step::strong_prob "
                  "distributive, for Step::branching scaling, and for the weak steps distributive "
                  "and additive");
    options.costs = costs;
  }
  return minimize_composition_dynamic(parts, hidden, generator, options, solver);
}

/// Without options, the template arguments alone choose the relation.
template <Step step = Step::weak, Costs costs = Costs::preserve, Scalar Number,
          CostGenerator<Number> Generator = Sum, SolverFor<Number> Solver = DefaultSolver>
CompositionalMinimization<Number> minimize_composition(const std::vector<Automaton<Number>>& parts,
                                                       const std::vector<std::string>& hidden = {},
                                                       const Generator& generator = {}) {
  return minimize_composition<step, costs>(parts, hidden, generator, {}, Solver());
}

}  // namespace cpa
