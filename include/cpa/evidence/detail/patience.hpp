#pragma once

#include <chrono>
#include <cstddef>

#include <cpa/error.hpp>
#include <cpa/lp/default_solver.hpp>

namespace cpa::detail {

class OutOfPatience : public Error {
 public:
  OutOfPatience() : Error("the search for an explanation took too long") {}
};

/// Ends a search that takes too long. It is a solver policy too, since an LP cannot be interrupted
/// and must be refused beforehand.
class Patience {
 public:
  explicit Patience(std::chrono::duration<double> limit) : limit_(limit) {}

  void renew() { start_ = Clock::now(); }
  void check() const {
    if (Clock::now() - start_ > limit_) throw OutOfPatience();
  }
  /// Cheap enough for inner loops.
  void tick() {
    if (++ticks_ % 256 == 0) check();
  }
  void admit(std::size_t rows) const {
    constexpr double rows_per_second = 1000;
    if (static_cast<double>(rows) > rows_per_second * limit_.count()) throw OutOfPatience();
    check();
  }

  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    admit(problem.rows().size());
    return DefaultSolver().solve(problem);
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::chrono::duration<double> limit_;
  Clock::time_point start_ = Clock::now();
  std::size_t ticks_ = 0;
};

}  // namespace cpa::detail
