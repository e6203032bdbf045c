#include <vector>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/fragments.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/parts.hpp"
#include "support/random.hpp"
#include "transition/schedulers.hpp"

namespace cpa::test {

TEST_CASE("the paper's fragments of the channel have their probabilities and costs") {
  const auto channel = wireless_channel(2, 5, {3, 4});
  const StateId h0 = channel.state("h0");
  const StateId h1 = channel.state("h1");
  const ActionId hop = channel.action("hop");
  const auto retry = [&](const ExecutionFragment& history) {
    return history.last() == h0 ? TransitionChoices<>{{channel.transitions(h0)[0]}}
                                : TransitionChoices<>{};
  };
  const auto third_try = measure(channel, h0, retry, {h0, {{hop, h0}, {hop, h0}, {hop, h1}}});
  CHECK(third_try.cone == Rational(3, 64));
  CHECK(third_try.stop == Rational(3, 64));
  CHECK(third_try.ray_cost == 75);
  CHECK(third_try.ball_cost == Rational(75, 64));
  CHECK(measure(channel, h0, retry, {h0, {{hop, h0}}}).stop == 0);
  CHECK(measure(channel, h0, retry, {h0, {{hop, h1}, {hop, h1}}}).cone == 0);
  CHECK(measure(channel, h0, retry, {h1}).cone == 0);
  CHECK_THROWS_WITH(measure(channel, h0, retry, {h0, {{hop, 9}}}), says("unknown state 9"));

  const auto sums = sum_fragments(channel, h0, retry, 40);
  for (const Rational& cost : {sums.ray_cost, sums.ball_cost}) {
    CHECK((cost < Rational(100, 3) && Rational(100, 3) - cost < Rational(1, 1'000'000'000)));
  }
}

TEST_CASE("rays, balls and the linear system agree on schedulers that end") {
  Random random(33);
  for (int round = 0; round < 100; ++round) {
    const auto model = random_part(random, {"a"});
    CountingScheduler<> scheduler;
    for (int step = 0; step < 4; ++step) {
      scheduler.by_step.push_back(random_scheduler(random, model, random.below(2)));
    }
    const auto sums = sum_fragments(model, 0, scheduler, 4, 0, {2, 3});
    const auto limit = evaluate(model, 0, scheduler);
    REQUIRE((sums.stop == 1 && limit.stops_almost_surely));
    REQUIRE(sums.ray_cost == sums.ball_cost);
    REQUIRE(limit.costs.at(0).value() == sums.ray_cost);
    REQUIRE(discounted_cost(model, 0, scheduler, {2, 3}) == sums.discounted_cost);
    std::vector<Branch<>> stops;
    for_each_fragment(model, 0, scheduler, 4, [&](const auto& fragment, const auto& measured) {
      stops.push_back({fragment.last(), measured.stop});
    });
    REQUIRE(Distribution<>(stops) == Distribution<>(limit.stops));
  }
}

}  // namespace cpa::test
