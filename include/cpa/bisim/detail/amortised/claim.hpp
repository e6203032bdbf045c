#pragma once

#include <optional>
#include <vector>

#include <cpa/bisim/detail/amortised/fast_credit.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/bisim/reference/least_credit.hpp>

// From the two engines for `amortised` to a verdict.

namespace cpa::detail {

/// Whether `test(engine, structure)` holds for each of these cost structures, with the engine that
/// the options name. It stops at the first that fails.
template <Scalar Number, class Test>
bool for_all_structures(const DisjointUnion<Number>& both, const std::vector<Index>& structures,
                        const Options& options, const Context<Number>& context, const Test& test) {
  if (options.step == Step::weak_div) {
    return for_all_structures(mark_divergence(both), structures, on_marked(options), context, test);
  }
  for (const Index structure : structures) {
    if (options.engine == Engine::fast) {
      FastCredit<Number> engine(both, structure, options, context);
      if (!test(engine, structure)) return false;
    } else {
      context.monitor.begin("reference");
      ReferenceCredit<Number> engine(both, structure, options, context);
      if (!test(engine, structure)) return false;
    }
  }
  return true;
}

/// Whether the least credit at this tariff is within the claimed one, or finite if none is claimed.
template <class CreditEngine, Scalar Number>
bool is_covered(CreditEngine& engine, const Tariff<Number>& tariff,
                const std::optional<Number>& claimed) {
  CreditRange<Number> range;
  engine.narrow(tariff, range, [&](const CreditRange<Number>& known) {
    return tariff.covers(claimed, known.upper) || !tariff.covers(claimed, known.lower);
  });
  return tariff.covers(claimed, range.upper);
}

template <Scalar Number>
bool needs_no_credit(const DisjointUnion<Number>& both, const Options& options,
                     const Context<Number>& context) {
  const auto all = ids_below(both.automaton.structures().size());
  return for_all_structures(
      both, {all.begin(), all.end()}, options, context, [](auto& engine, Index) {
        return is_covered(engine, Tariff<Number>::at(Number(1)), std::optional(Number(0)));
      });
}

}  // namespace cpa::detail
