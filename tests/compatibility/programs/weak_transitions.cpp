// Asks which weak transitions a model has, and what they cost.

#include <cpa/model/partition.hpp>
#include <cpa/transition/combined.hpp>
#include <cpa/transition/queries.hpp>

#include "channel.hpp"
#include "checks.hpp"

int main() {
  Checks check;
  const auto wcc = channel(2, 5, {3, 4});
  const cpa::StateId h0 = wcc.state("h0");
  const cpa::StateId h1 = wcc.state("h1");
  const cpa::StateId h2 = wcc.state("h2");

  const auto across = cpa::cheapest_weak_transition(wcc, {h0, cpa::tau, h2});
  check.equal("from h0 to h2", across.value().cost(), {200, 3});
  check.holds("there is no way back", !cpa::cheapest_weak_transition(wcc, {h2, cpa::tau, h0}));

  // A hyper-transition starts from a distribution.
  const cpa::Distribution<> halfway{{h0, {1, 2}}, {h1, {1, 2}}};
  const auto hyper = cpa::cheapest_weak_transition(wcc, {halfway, cpa::tau, h2});
  check.equal("from halfway to h2", hyper.value().cost(), 50);

  // With a relation, any state that is related to the target will do: here h1 or h2.
  const cpa::TransitionQuery<> lifted{
      .from = h0, .action = cpa::tau, .to = h2, .related = cpa::Partition({0, 1, 2, 2})};
  const auto range = cpa::weak_cost_range(wcc, lifted).value();
  check.equal("least cost to h1 or h2", range.least, {100, 3});
  check.equal("greatest cost to h1 or h2", range.greatest.value(), {200, 3});
  const auto at_fifty = cpa::weak_transition_at_cost(wcc, lifted, 50);
  check.equal("at cost 50, the chance to end in h2", at_fifty.value().target.probability(h2),
              {1, 2});

  // A combined transition is a single step.
  const auto fares = cpa::AutomatonBuilder<>()
                         .transition("home", "ride", "near", {2})
                         .transition("home", "ride", "far", {10})
                         .build();
  const cpa::Distribution<> mix{{fares.state("near"), {3, 4}}, {fares.state("far"), {1, 4}}};
  const auto ride =
      cpa::cheapest_combined_transition(fares, {fares.state("home"), fares.action("ride"), mix});
  check.equal("a mixed ride", ride.value().costs[0], 4);
  return check.exit_status();
}
