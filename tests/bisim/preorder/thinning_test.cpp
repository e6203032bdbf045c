#include <utility>

#include <cpa/bisim/detail/preorder/thinning.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/builder.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("thinning drops mixtures, and for weak answers also retries and shortcuts") {
  AutomatonBuilder<> builder;
  builder.transition("s", "tau", {{{1, 2}, "x"}, {{1, 2}, "y"}}, {2});  // a mixture
  builder.transition("s", "tau", {{{1, 2}, "x"}, {{1, 2}, "s"}}, {1});  // a dear retry
  builder.transition("s", "tau", "z", {2});                             // a shortcut
  builder.transition("s", "tau", "x", {1}).transition("s", "tau", "y", {3});
  builder.transition("x", "tau", "z", {1});
  const auto whole = detail::system_of(std::move(builder).build());
  const auto left_by = [&](Step step) {
    auto system = whole;
    detail::Monitor monitor;
    const DefaultSolver solver;
    detail::Thinning<Rational>::apply(system, {step, {}, {}, {}}, {solver, monitor});
    return system.table.transitions(0).size();
  };
  CHECK(left_by(Step::strong_prob) == 4);
  CHECK(left_by(Step::weak) == 2);
}

}  // namespace cpa::test
