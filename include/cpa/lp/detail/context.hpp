#pragma once

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// What every algorithm that may need an LP is handed: the caller's solver and the call's monitor.
template <Scalar Number>
struct Context {
  template <SolverFor<Number> Policy>
  Context(const Policy& policy, Monitor& its_monitor)
      : solver(policy, &its_monitor), monitor(its_monitor) {}

  SolverRef<Number> solver;
  Monitor& monitor;
};

}  // namespace cpa::detail
