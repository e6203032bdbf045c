#pragma once

#include <vector>

#include <cpa/graph/choice_graph.hpp>
#include <cpa/number/detail/nearby_fraction.hpp>
#include <cpa/number/detail/value_pool.hpp>

namespace cpa::detail {

/// A graph with exact probabilities. For an exact type it refers to the given ones.
template <Scalar Number, bool = is_exact<Number>>
struct ExactChoices {
  using Exact = Number;

  static const Number& fraction(const Number& value) {
    return value;  // NOLINT(bugprone-return-const-ref-from-parameter): used within one expression
  }

  const ChoiceGraph& graph;
  const ValuePool<Number>& values;
};

/// For an inexact type it is a copy with the same nodes and choices. Each choice sums to 1, so no
/// mass is lost or made on a cycle, however rarely that is left.
template <Scalar Number>
struct ExactChoices<Number, false> {
  using Exact = Rational;

  ExactChoices(const ChoiceGraph& rounded, const ValuePool<Number>& rounded_values)
      : graph(rounded.node_count()) {
    std::vector<Rational> row;
    for (const ChoiceId choice : rounded.choices()) {
      const auto successors = rounded.successors(choice);
      row.clear();
      for (const auto& next : successors) row.push_back(fraction(rounded_values[next.probability]));
      make_sum_one(row);
      graph.add_choice(rounded.source(choice), rounded.transition(choice));
      for (const Index i : ids_below(row.size())) {
        graph.add_successor(successors[i].node, values.intern(row[i]));
      }
    }
  }

  NearbyFractions<Number> fraction;
  ChoiceGraph graph;
  ValuePool<Rational> values;
};

}  // namespace cpa::detail
