#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/detail/amortised/least_factor.hpp>
#include <cpa/bisim/detail/decide.hpp>
#include <cpa/bisim/excess.hpp>

// By how much can one model be dearer than another? `compare` with `Costs::amortised` only says
// whether it can be dearer at all.

namespace cpa {

/// The claim that the left model costs at most `factor` times the right one, plus `credit`.
template <Scalar Number = Rational>
struct Allowance {
  /// Nothing allows any finite credit.
  std::optional<Number> credit = Number(0);
  /// Nothing asks for the least factor at which that credit suffices.
  std::optional<Number> factor = Number(1);
};

template <Scalar Number = Rational>
struct AmortisedComparison {
  /// Whether the claim holds in every structure; for the least factor, whether each is finite.
  bool related = false;
  /// Whether that is proved. Only a request to stop leaves it open, and `related` false.
  bool decided = false;
  /// Whether the models were found to differ even with costs ignored. All credits are then
  /// infinite.
  bool behaviour_differs = false;
  /// Empty if neither model has a cost structure. All bounds are exact unless there was a request
  /// to stop.
  std::vector<Excess<Number>> structures{};
  Statistics statistics{};
};

namespace detail {

template <Scalar Number>
void require_allowance(const Allowance<Number>& allowance) {
  for (const auto* number : {&allowance.credit, &allowance.factor}) {
    if (*number && !(**number >= Number(0) && same(**number, **number))) {
      throw InvalidArgument("a credit or a factor must be finite and at least 0, not " +
                            to_string(**number));
    }
  }
}

/// Narrows the credit at a known factor, for about so many answers.
template <class CreditEngine, Scalar Number>
void narrow_credit(CreditEngine& engine, Excess<Number>& excess, std::size_t answers) {
  Bounds<Number>& credit = excess.credit;
  const auto amount = [](const std::optional<Number>& number) {
    return number ? Credit<Number>({{*number, Number(0)}}) : std::nullopt;
  };
  CreditRange<Number> range{amount(credit.lower), amount(credit.upper)};
  std::size_t given = 0;
  const auto record = [&] {
    if (range.upper) credit.upper = range.upper->terms[0];
    credit.lower = range.is_exact() ? credit.upper : range.lower.value().terms[0];
  };
  try {
    engine.narrow(Tariff<Number>::at(excess.factor.upper.value()), range,
                  [&](const auto&) { return ++given > answers; });
  } catch (const Stopped&) {
    record();
    throw;
  }
  record();
}

template <class CreditEngine, Scalar Number>
void measure_structure(CreditEngine& engine, const Allowance<Number>& allowance,
                       Excess<Number>& excess,
                       std::size_t answers = std::numeric_limits<std::size_t>::max()) {
  if (!excess.factor.is_exact()) {
    find_least_factor<Number>(
        excess.factor.lower, excess.factor.upper,
        [&](const auto& tariff) { return is_covered(engine, tariff, allowance.credit); },
        [&](const Number& low, const Number& high) {
          return engine.least_factor_of_answers(low, high, allowance.credit);
        });
  }
  if (excess.factor.upper) {
    narrow_credit(engine, excess, answers);
  } else {
    excess.credit.lower.reset();
  }
}

/// Fills in the structures of `result`, whose bounds are sound whenever this throws.
template <Scalar Number>
void measure_excess(const DisjointUnion<Number>& both, const Allowance<Number>& allowance,
                    const Options& options, const Context<Number>& context,
                    AmortisedComparison<Number>& result) {
  const auto measure_open = [&](std::size_t answers) {
    std::vector<Index> open;
    for (const Index structure : ids_below(result.structures.size())) {
      if (!result.structures[structure].credit.is_exact()) open.push_back(structure);
    }
    return for_all_structures(both, open, options, context, [&](auto& engine, Index structure) {
      if (!engine.behave_alike()) return false;
      measure_structure(engine, allowance, result.structures[structure], answers);
      return true;
    });
  };
  // A short first turn, so that one hard structure does not leave the others without bounds.
  constexpr std::size_t first_turn = 20;
  result.behaviour_differs = (result.structures.size() > 1 &&
                              !measure_open(first_turn * both.automaton.transition_count())) ||
                             !measure_open(std::numeric_limits<std::size_t>::max());
}

template <Scalar Number>
AmortisedComparison<Number> amortise(const Automaton<Number>& left, const Automaton<Number>& right,
                                     const Allowance<Number>& allowance, Options options,
                                     const Context<Number>& context);

/// The same for an inexact type, on its `ExactPair`. If the claim fails there, it is tried again
/// with the leeway that rounding needs.
template <Scalar Number>
void measure_nearby_excess(const Automaton<Number>& left, const Automaton<Number>& right,
                           const Allowance<Number>& allowance, const Options& options,
                           const Context<Number>& context, AmortisedComparison<Number>& result) {
  ExactPair<Number> exact(left, right, context);
  Allowance<> claim{std::nullopt, std::nullopt};
  if (allowance.credit) claim.credit = exact.fraction(*allowance.credit);
  if (allowance.factor) claim.factor = exact.fraction(*allowance.factor);
  AmortisedComparison<> found = amortise(exact.left, exact.right, claim, options, exact.context);
  if (claim.factor && found.decided && !found.related && !found.behaviour_differs) {
    *claim.factor *= ExactPair<Number>::leeway();
    auto lenient = amortise(exact.left, exact.right, claim, options, exact.context);
    if (lenient.related) found = std::move(lenient);
  }
  if (claim.factor && *claim.factor >= 1 && found.decided && !found.related &&
      decide(left, right, under(options, Costs::stepwise), context)) {
    for (Excess<Number>& excess : result.structures) excess.credit.upper = Number(0);
    return;
  }
  if (found.behaviour_differs) require_behaviour_differs(left, right, options, context);
  result.behaviour_differs = found.behaviour_differs;
  const auto rounded = [](const std::optional<Rational>& bound) {
    return bound ? std::optional(within_range(convert<Number>(*bound), *bound != 0)) : std::nullopt;
  };
  for (const Index i : ids_below(found.structures.size())) {
    const auto& [name, factor, credit] = found.structures[i];
    Excess<Number>& excess = result.structures[i];
    if (!allowance.factor) excess.factor = {rounded(factor.lower), rounded(factor.upper)};
    excess.credit = {rounded(credit.lower), rounded(credit.upper)};
  }
}

/// Draws the verdict from the bounds.
template <Scalar Number>
void judge(const Allowance<Number>& allowance, bool finished, AmortisedComparison<Number>& result) {
  const auto is_allowed = [&](const std::optional<Number>& bound) {
    return bound && !(allowance.factor && allowance.credit && below(*allowance.credit, *bound));
  };
  bool proved = finished || !result.structures.empty();
  bool refuted = result.behaviour_differs;
  for (Excess<Number>& excess : result.structures) {
    Bounds<Number>& asked = allowance.factor ? excess.credit : excess.factor;
    if (result.behaviour_differs) asked = excess.credit = {std::nullopt};
    proved = proved && is_allowed(asked.upper);
    refuted = refuted || !is_allowed(asked.lower);
  }
  result.related = proved && !refuted;
  result.decided = proved || refuted;
}

template <Scalar Number>
AmortisedComparison<Number> amortise(const Automaton<Number>& left, const Automaton<Number>& right,
                                     const Allowance<Number>& allowance, Options options,
                                     const Context<Number>& context) {
  require_allowance(allowance);
  options.costs = Costs::amortised;
  const DisjointUnion<Number> both = checked_union(left, right, options);
  AmortisedComparison<Number> result;
  for (const std::string& name : both.automaton.structures()) {
    result.structures.push_back({name, {allowance.factor.value_or(Number(0)), allowance.factor}});
  }
  bool finished = true;
  try {
    if (result.structures.empty()) {
      options.costs = Costs::ignore;
      result.behaviour_differs = !decide(left, right, options, context);
    } else if constexpr (is_exact<Number>) {
      measure_excess(both, allowance, options, context, result);
    } else {
      measure_nearby_excess(left, right, allowance, options, context, result);
    }
  } catch (const Stopped&) {
    finished = false;  // the bounds so far are the result
  }
  judge(allowance, finished, result);
  return result;
}

#ifdef CPA_PRECOMPILED
extern template AmortisedComparison<> amortise(const Automaton<>&, const Automaton<>&,
                                               const Allowance<>&, Options,
                                               const Context<Rational>&);
#endif

}  // namespace detail

/// For each cost structure, the least credit at the allowance's factor, or the least factor for its
/// credit. With factor R and credit K, the least expected cost of reaching any label on the left is
/// at most R times that on the right, plus K.
///
/// `options.costs` does not matter. A request to stop does not throw: the result has the bounds
/// that are proved by then. Throws `InvalidArgument` for a negative allowance, and where `compare`
/// would.
template <Scalar Number, class Solver = DefaultSolver>
AmortisedComparison<Number> compare_amortised(const Automaton<Number>& left,
                                              const Automaton<Number>& right,
                                              const Allowance<Number>& allowance = {},
                                              const Options& options = {},
                                              const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  auto result = detail::amortise<Number>(left, right, allowance, options, {solver, monitor});
  result.statistics = monitor.finish();
  return result;
}

}  // namespace cpa
