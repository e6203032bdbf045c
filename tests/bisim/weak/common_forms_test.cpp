#include <utility>
#include <vector>

#include <cpa/bisim/detail/weak/common_forms.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/builder.hpp>
#include <cpa/model/partition.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("common forms answer after a state's own step, and for a block once they have learnt") {
  constexpr StateId slow = 0;
  constexpr StateId quick = 1;
  constexpr BlockId both = 0;
  AutomatonBuilder<> builder;
  for (const char* name : {"slow", "quick", "pause", "end"}) builder.state(name);
  builder.transition("slow", "a", "pause", {1}).transition("quick", "a", "end", {3});
  builder.transition("pause", "tau", "end", {2});
  auto system = detail::system_of(std::move(builder).build());
  const detail::Blocks blocks{Partition(std::vector<BlockId>{both, both, 1, 2})};
  const auto challenge_by = [&](StateId state) {
    const TransitionId step = system.table.transitions(state)[0];
    auto challenge = detail::challenge_of(system, step, system.table.branches(step));
    challenge.targets[0].target = blocks(challenge.targets[0].target);
    return challenge;
  };
  detail::Monitor monitor;
  const DefaultSolver solver;
  detail::CommonForms<Rational> forms(system, blocks, Costs::preserve, {solver, monitor});

  CHECK(forms.answer_from(slow, challenge_by(quick), 100));
  CHECK_FALSE(forms.answer_from(quick, challenge_by(slow), 100));
  auto cheaper = challenge_by(quick);
  cheaper.cost = {2};
  CHECK_FALSE(forms.answer_from(slow, cheaper, 100));

  CHECK_FALSE(forms.answer(both, challenge_by(quick), 100));
  forms.learn(both, challenge_by(quick));
  CHECK(forms.answer(both, challenge_by(quick), 100));
  CHECK_FALSE(forms.answer(both, cheaper, 100));
}

}  // namespace cpa::test
