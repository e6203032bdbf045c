#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <cpa/model/number_cast.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/model/view.hpp>
#include <cpa/transition/bounded.hpp>
#include <cpa/transition/combined.hpp>
#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/policy.hpp>
#include <cpa/transition/product_transitions.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/eigen/instances.hpp"
#include "support/parts.hpp"

namespace cpa::test {
namespace {

/// Takes all transitions of a state, in equal parts.
MemorylessScheduler<> uniform_scheduler(const Automaton<>& model) {
  MemorylessScheduler<> scheduler(model);
  for (const StateId state : model.states()) {
    TransitionChoices<> choices;
    for (const TransitionId transition : model.transitions(state)) {
      choices.push_back({transition, Rational(1, model.transitions(state).size())});
    }
    scheduler.set(Phase::before, state, choices).set(Phase::after, state, choices);
  }
  return scheduler;
}

/// Keeps to the trace of `action`, but may get stuck before it.
MemorylessScheduler<> random_scheduler(Random& random, const Automaton<>& model, ActionId action) {
  MemorylessScheduler<> scheduler(model);
  for (const Phase phase : {Phase::before, Phase::after}) {
    const bool may_stop = phase == Phase::after || action == tau;
    for (const StateId state : model.states()) {
      TransitionChoices<> choices;
      int total = may_stop ? random.between(0, 1) : 0;
      for (const TransitionId transition : model.transitions(state)) {
        const ActionId own = model.action_of(transition);
        if (own != tau && (may_stop || own != action)) continue;
        const int weight = random.between(may_stop ? 0 : 1, 2);
        if (weight > 0) choices.push_back({transition, weight});
        total += weight;
      }
      for (auto& choice : choices) choice.probability /= total;
      scheduler.set(phase, state, choices);
    }
  }
  return scheduler;
}

std::optional<WeakTransition<>> random_transition(Random& random, const Automaton<>& model,
                                                  const Distribution<>& from, ActionId action) {
  try {
    auto found = induced_transition(model, from, random_scheduler(random, model, action));
    if (found.action == action) return found;
  } catch (const InvalidArgument&) {
    return std::nullopt;
  }
  return std::nullopt;
}

void require_induced(const Automaton<>& model, const WeakTransition<>& claimed) {
  const auto actual = induced_transition(model, claimed.from, claimed.scheduler);
  REQUIRE(actual.action == claimed.action);
  REQUIRE(actual.target == claimed.target);
  REQUIRE(actual.costs == claimed.costs);
}

Automaton<> random_mdp(Random& random) {
  AutomatonBuilder<> builder;
  const auto any_state = [&] { return std::to_string(random.below(3)); };
  for (const char* state : {"0", "1", "2"}) {
    for (const char* action : {"a", "b"}) {
      builder.transition(state, action, {{{1, 3}, any_state()}, {{2, 3}, any_state()}},
                         {random.below(5)});
    }
  }
  return builder.build();
}

/// The paper's sum of reward times probability, over the fragments of full length.
template <class Policy>
Rational reward_by_definition(const Mdp<>& mdp, const Policy& policy, std::size_t horizon,
                              const ExecutionFragment& so_far, const Rational& reward) {
  if (so_far.moves.size() == horizon) return reward;
  Rational sum;
  for (const auto& [action, chosen] : policy(so_far)) {
    const TransitionId transition = mdp.transition(so_far.last(), action);
    for (const auto& [target, probability] : mdp.automaton().branches_of(transition)) {
      ExecutionFragment longer = so_far;
      longer.moves.push_back({action, target});
      sum += chosen * probability *
             reward_by_definition(mdp, policy, horizon, longer,
                                  reward + mdp.automaton().cost_of(transition));
    }
  }
  return sum;
}

}  // namespace

TEST_CASE("an extracted scheduler induces the asked distribution at the LP's cost") {
  Random random(32);
  int found = 0;
  for (int round = 0; round < 600; ++round) {
    const auto model = random_part(random, {"a"}, 4);
    const Distribution<> from{{0, {1, 2}}, {random.below(2), {1, 2}}};
    const ActionId action = random.below(2);
    const auto known = random_transition(random, model, from, action);
    TransitionQuery<> query{from, action, random.below(4)};
    if (known) query.to = known->target;
    const Partition blocks({0, 1, random.below(3), 3});
    query.related = blocks;

    const auto network = build_network<Rational>(model, from, action, query.to, blocks);
    const auto papers = DefaultSolver().solve(min_cost_lp(network));
    const auto cheapest = cheapest_weak_transition(model, query);
    REQUIRE(cheapest.has_value() == (papers.status == lp::Status::optimal));
    REQUIRE((cheapest || !known));
    if (!cheapest) continue;
    ++found;
    for (const auto& weak : {*cheapest, extract_transition(model, network, papers.values)}) {
      REQUIRE(weak.cost() == papers.objective);
      REQUIRE(lifts<Rational>(query.to, weak.target, blocks));
      require_induced(model, weak);
    }

    const auto range = weak_cost_range(model, query).value();
    REQUIRE(range.least == papers.objective);
    const Rational top = range.greatest.value_or(range.least + 1000);
    if (known) REQUIRE((range.least <= known->cost() && known->cost() <= top));
    for (const Rational& cost : {top, (range.least + top) / 2}) {
      const auto exact = weak_transition_at_cost(model, query, cost).value();
      REQUIRE(exact.cost() == cost);
      require_induced(model, exact);
    }
    if (range.greatest) REQUIRE_FALSE(weak_transition_at_cost(model, query, top + Rational(1, 99)));
  }
  CHECK(found > 300);
}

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

TEST_CASE("a policy's reward up to a horizon is the cost of its scheduler") {
  Random random(34);
  for (int round = 0; round < 30; ++round) {
    const Mdp mdp(hide_all(random_mdp(random)));
    const auto mix = [](std::size_t seed) {
      const Rational first(seed % 4, 3);
      return ActionChoices<>{{1, first}, {2, 1 - first}};
    };
    const auto markov = [&](StateId state, std::size_t step) { return mix(state + step); };
    const auto same = [&](const ExecutionFragment& run) {
      return markov(run.last(), run.moves.size());
    };
    const auto remembering = [&](const ExecutionFragment& run) {
      return mix(run.moves.empty() ? 1 : run.moves.front().state + run.moves.back().action);
    };
    const std::size_t horizon = random.below(5);
    const Rational reward = reward_by_definition(mdp, same, horizon, {0}, 0);
    REQUIRE(expected_total_reward(mdp, markov, horizon) == reward);
    REQUIRE(induced_transition(mdp.automaton(), 0, HorizonScheduler(mdp, markov, horizon)).cost() ==
            reward);
    REQUIRE(expected_total_reward(mdp, remembering, horizon) ==
            reward_by_definition(mdp, remembering, horizon, {0}, 0));
  }
  const Mdp mdp(random_mdp(random));
  const auto half = [](StateId, std::size_t) { return ActionChoices<>{{1, {1, 2}}}; };
  CHECK_THROWS_WITH(expected_total_reward(mdp, half, 1), says("sum to 1/2, not 1"));
}

TEST_CASE("a scheduler that need not stop is evaluated, but induces no transition") {
  const auto model = AutomatonBuilder<>({"entry", "forever"})
                         .transition("s", "tau", {{{1, 3}, "end"}, {{2, 3}, "lost"}}, {1, 0})
                         .transition("lost", "tau", {{{1, 2}, "lost"}, {{1, 2}, "trap"}}, {3, 0})
                         .transition("trap", "tau", "trap", {0, 1})
                         .build();
  const auto scheduler = uniform_scheduler(model);
  const auto result = evaluate(model, 0, scheduler);
  CHECK_FALSE(result.stops_almost_surely);
  CHECK(result.stops == std::vector<Branch<>>{{model.state("end"), {1, 3}}});
  CHECK(result.costs.at(0).value() == 5);
  CHECK_FALSE(result.costs.at(1));
  CHECK(discounted_cost(model, model.state("trap"), scheduler, {9, 10}, 1) == 10);
  CHECK(discounted_cost(model, 0, scheduler, 1) == 5);
  CHECK_THROWS_WITH(discounted_cost(model, 0, scheduler, 1, 1), says("never stops paying"));
  CHECK_THROWS_WITH(discounted_cost(model, 0, scheduler, 2), says("discount 2"));
  CHECK_THROWS_WITH(induced_transition(model, 0, scheduler),
                    says("never stops once it is in state lost"));
}

TEST_CASE("a scheduler that breaks a rule is refused with the cause") {
  const auto channel = wireless_channel(1, 1, 1);
  const auto induce = [&](const TransitionChoices<>& in_idle,
                          const TransitionChoices<>& in_h1 = {}) {
    return induced_transition(channel, 0,
                              MemorylessScheduler<>(channel)
                                  .set(Phase::before, 0, in_idle)
                                  .set(Phase::after, 1, {{1}})
                                  .set(Phase::after, 2, in_h1));
  };
  CHECK(induce({{0}}).cost() == 2);
  CHECK_THROWS_WITH(induce({{1}}),
                    says("in state idle the scheduler chooses a transition of state h0"));
  CHECK_THROWS_WITH(induce({{7}}), says("unknown transition 7"));
  CHECK_THROWS_WITH(induce({{0}, {0}}), says("sum to 2"));
  CHECK_THROWS_WITH(induce({{0, -1}}), says("negative probability -1"));
  CHECK_THROWS_WITH(induce({{0, {1, 2}}}),
                    says("may stop in state idle without having taken 'send'"));
  CHECK_THROWS_WITH(induce({{0}}, {{2}}), says("another visible step"));
  CHECK_THROWS_WITH(evaluate(channel, 3, MemorylessScheduler<>(channel)), says("unknown state 3"));
}

TEST_CASE("long channels cost n c / p, exactly and in floating point") {
  const auto exact = wireless_channel(300, 5, {3, 7});
  const TransitionQuery<> query{exact.state("h0"), tau, exact.state("h300")};
  const auto cheapest = cheapest_weak_transition(exact, query).value();
  CHECK(cheapest.cost() == 17500);
  require_induced(exact, cheapest);

  const auto rounded = number_cast<double>(exact);
  const auto weak =
      cheapest_weak_transition(rounded, {exact.state("h0"), tau, exact.state("h300")}).value();
  const auto result = evaluate(rounded, weak.from, weak.scheduler);
  CHECK(std::abs(result.costs.at(0).value() - 17500) < 1e-6);
  CHECK(std::abs(result.stops.at(0).probability - 1) < 1e-9);
}

TEST_CASE("the least discounted cost is that of its scheduler, and no other is cheaper") {
  Random random(35);
  for (int round = 0; round < 150; ++round) {
    const auto model = random_part(random, {"a"});
    CountingScheduler<> any;
    const ActionId action = random.below(2);
    for (int step = 0; step < 3; ++step)
      any.by_step.push_back(random_scheduler(random, model, action));
    const auto outcome = evaluate(model, 0, any);
    const TransitionQuery<> query{0, action, Distribution<>(outcome.stops)};
    const auto best = cheapest_bounded_transition(model, query, 3, {1, 2});
    if (action == tau)
      REQUIRE(best.value().discounted_cost <= discounted_cost(model, 0, any, {1, 2}));
    if (!best) continue;
    REQUIRE(best->scheduler.by_step.size() <= 3);
    REQUIRE(discounted_cost(model, 0, best->scheduler, {1, 2}) == best->discounted_cost);
    const auto induced = induced_transition(model, 0, best->scheduler);
    REQUIRE((induced.target == query.to && best->target == query.to && induced.action == action));
  }
}

TEST_CASE("the paper's two weak transitions compose to 1/8 four times and 1/4 twice") {
  const Product product(composition_figure());
  std::vector<WeakTransition<>> own;
  for (const auto& part : product.parts()) {
    own.push_back(induced_transition(part, 0, uniform_scheduler(part)));
  }
  const auto joint = compose_transitions(product, own);
  const auto mass = [&](const char* state) {
    return joint.target.probability(product.automaton().state(state));
  };
  for (const char* state : {"(x0,x1)", "(y0,x1)", "(x0,w1)", "(y0,w1)"}) {
    CHECK(mass(state) == Rational(1, 8));
  }
  for (const char* state : {"(z0,x1)", "(z0,w1)"}) CHECK(mass(state) == Rational(1, 4));
  require_induced(product.automaton(), joint);

  own[1] = induced_transition(product.parts()[1], 0, MemorylessScheduler<>(product.parts()[1]));
  CHECK_THROWS_WITH(compose_transitions(product, own),
                    says("one takes 'a', and that of model 2 takes 'tau'"));
  CHECK_THROWS_WITH(project_transition(product, joint, 2), says("unknown part 2"));
}

TEST_CASE("weak transitions compose and project, and their costs add up") {
  Random random(36);
  int composed = 0;
  int projected = 0;
  for (int round = 0; round < 300; ++round) {
    const Product product(std::vector{random_part(random, {"a"}), random_part(random, {"b"}, 2),
                                      random_part(random, {"a"}, 2)});
    const auto& parts = product.parts();
    const ActionId action = random.below(2);
    std::vector<WeakTransition<>> own;
    for (std::size_t i = 0; i < 3; ++i) {
      const auto weak =
          random_transition(random, parts[i], parts[i].initial()[0], i == 1 ? tau : action);
      if (weak) own.push_back(*weak);
    }
    if (own.size() == 3) {
      ++composed;
      const auto joint = compose_transitions(product, own);
      require_induced(product.automaton(), joint);
      REQUIRE(joint.cost() == own[0].cost() + own[1].cost() + own[2].cost());
      for (const auto& [state, mass] : joint.target) {
        Rational expected = 1;
        for (std::size_t i = 0; i < 3; ++i) {
          expected *= own[i].target.probability(product.part_state(state, i));
        }
        REQUIRE(mass == expected);
      }
    }
    const auto joint =
        random_transition(random, product.automaton(), Distribution<>::dirac(0), action);
    if (!joint) continue;
    ++projected;
    Rational total;
    for (std::size_t i = 0; i < 3; ++i) {
      const auto seen = project_transition(product, *joint, i);
      require_induced(parts[i], seen);
      REQUIRE(seen.action == (i == 1 ? tau : action));
      REQUIRE(seen.target ==
              joint->target.mapped([&](StateId s) { return product.part_state(s, i); }));
      total += seen.cost();
    }
    REQUIRE(total == joint->cost());
  }
  CHECK((composed > 100 && projected > 100));
}

}  // namespace cpa::test
