#include <functional>
#include <utility>

#include <cpa/bisim/detail/preorder/delegation.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/builder.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("a defender may leave the rest to a partner only after a share, at that share's cost") {
  constexpr StateId challenger = 0;
  constexpr StateId partner = 2;
  const auto delegates = [&](const Rational& share, const Rational& cost) {
    AutomatonBuilder<> builder;
    for (const char* name : {"challenger", "defender", "partner", "end"}) builder.state(name);
    builder.transition("challenger", "tau", "end", {6});
    if (share == 0) {
      builder.transition("defender", "tau", "partner", {cost});
    } else {
      builder.transition("defender", "tau", {{share, "end"}, {1 - share, "partner"}}, {cost});
    }
    const auto system = detail::system_of(std::move(builder).build());
    detail::Monitor monitor;
    const DefaultSolver solver;
    const detail::Context<Rational> context(solver, monitor);
    detail::AnswerSearch<Rational> search(system, Step::weak, Costs::stepwise, context);
    return detail::Delegation<Rational>(system, search, context)
        .partly(challenger, 1, detail::challenge_of(system, 0, system.table.branches(0)),
                std::equal_to<>(), [&](StateId state) { return state <= partner; })
        .has_value();
  };
  CHECK(delegates({1, 3}, 2));
  CHECK_FALSE(delegates({1, 3}, {201, 100}));
  CHECK_FALSE(delegates(0, 0));
}

}  // namespace cpa::test
