#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include <cpa/lp/problem.hpp>
#include <cpa/transition/detail/flow_lp.hpp>
#include <cpa/transition/network.hpp>

namespace cpa {

/// The paper's min-cost LP: column i is the flow on `network.arcs[i]`. It is feasible when the weak
/// transition exists, and its optimum is that transition's least expected cost in `structure`.
template <Scalar Number>
lp::Problem<Number> min_cost_lp(const Network<Number>& network, std::size_t structure = 0) {
  for (const auto& arc : network.arcs) {
    if (!arc.costs.empty() && structure >= arc.costs.size()) {
      throw InvalidArgument("unknown cost structure " + std::to_string(structure));
    }
  }
  detail::FlowLp<Number> lp(network, detail::FlowLp<Number>::Form::paper);
  lp.minimize_cost(structure);
  return std::move(lp.problem);
}

}  // namespace cpa
