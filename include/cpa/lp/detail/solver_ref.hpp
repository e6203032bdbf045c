#pragma once

#include <concepts>

#include <cpa/error.hpp>
#include <cpa/lp/detail/nearby_problem.hpp>
#include <cpa/lp/exact_simplex.hpp>
#include <cpa/lp/solver.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// The library's own policies have an overload that ticks the monitor, and so can be stopped. They
/// name themselves as `Monitored`, which keeps the `solve` of a derived class from being bypassed.
template <class Policy>
concept IsMonitored = std::same_as<typename Policy::Monitored, Policy>;

template <class Policy, Scalar Number>
lp::Solution<Number> solve_monitored(const Policy& policy, const lp::Problem<Number>& problem,
                                     Monitor& monitor) {
  static_assert(SolverFor<Policy, Number>,
                "a solver needs a public member "
                "lp::Solution<Number> solve(const lp::Problem<Number>&) const");
  monitor.tick();
  if constexpr (IsMonitored<Policy>) {
    return policy.solve(problem, monitor);
  } else {
    return policy.solve(problem);
  }
}

/// Refers to any solver policy, so that an algorithm is compiled once for each number type. It
/// turns a failure into an exception, so no caller can mistake one for "infeasible". For an inexact
/// type the policy only proposes a basis, and a `NearbyProblem` decides.
template <Scalar Number>
class SolverRef {
 public:
  template <class Policy>
  SolverRef(const Policy& policy, Monitor& monitor)
      : policy_(&policy),
        solve_([](const void* erased, const lp::Problem<Number>& problem, Monitor& watching) {
          return solve_monitored(*static_cast<const Policy*>(erased), problem, watching);
        }),
        monitor_(&monitor) {}

  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    // Charged in advance, since a policy need not count its work.
    Work entries = 0;
    for (const auto& column : problem.columns()) entries += column.entries.size();
    monitor_->spend(entries * (20 + problem.rows().size() / 4));
    lp::Solution<Number> solution;
    if constexpr (is_exact<Number>) {
      solution = solve_(policy_, problem, *monitor_);
    } else {
      solution = nearby(problem).template rounded_solution<Number>();
    }
    if (solution.status == lp::Status::failed) {
      throw SolverError("the LP solver failed; an exact solver policy does not");
    }
    if (solution.status == lp::Status::optimal &&
        solution.values.size() != problem.columns().size()) {
      throw SolverError("the LP solver returned a point of the wrong size");
    }
    monitor_->count_lp(solution.repaired);
    return solution;
  }

  [[nodiscard]] NearbyProblem nearby(const lp::Problem<Number>& problem) const {
    return {problem, [this](const lp::Problem<>& exact) { return solve_exactly(exact); }};
  }

  /// From the basis where the policy ends, on a rounded copy.
  [[nodiscard]] lp::Solution<> solve_exactly(const lp::Problem<>& problem) const {
    const auto rounded = converted<Number>(problem, convert<Number, Rational>);
    return Simplex<Rational>(problem, solve_(policy_, rounded, *monitor_).basis, *monitor_).run();
  }

 private:
  const void* policy_;
  lp::Solution<Number> (*solve_)(const void*, const lp::Problem<Number>&, Monitor&);
  Monitor* monitor_;
};

/// What every algorithm that may need an LP is handed: the caller's solver and the call's monitor.
template <Scalar Number>
struct Context {
  template <class Policy>
  Context(const Policy& policy, Monitor& its_monitor)
      : solver(policy, its_monitor), monitor(its_monitor) {}

  SolverRef<Number> solver;
  Monitor& monitor;
};

}  // namespace cpa::detail
