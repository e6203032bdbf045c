// What the public functions that take a relation make of `branching`.

#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/bisim/check_relation.hpp>
#include <cpa/bisim/foreign_model.hpp>
#include <cpa/evidence/explain.hpp>
#include <cpa/evidence/format_hints.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"

namespace cpa::test {

namespace {

struct FreeCountdown {
  using State = int;
  static std::vector<int> initial_states() { return {5}; }
  static std::vector<ModelTransition<int>> transitions(int n) {
    return {{n > 0 ? "tau" : "ring", {{1, n > 0 ? n - 1 : 5}}}};
  }
};

}  // namespace

TEST_CASE("branching refuses other cost conditions, and negative costs, wherever it is asked") {
  const auto loop = model("s a -> s cost 1");
  const DisjointUnion<> both = disjoint_union(loop, loop);
  const Partition one({0, 0});
  const auto undefined = says("is not defined for branching");
  for (const Costs costs : {Costs::cheapest, Costs::minor, Costs::stepwise, Costs::amortised}) {
    const Options options{Step::branching, costs};
    CHECK_THROWS_WITH(certify(loop, loop, options), undefined);
    CHECK_THROWS_WITH(explain(loop, loop, options), undefined);
    CHECK_THROWS_WITH(check({Step::branching, costs, true}, loop, loop), undefined);
    CHECK_THROWS_WITH(check_bisimulation(both, one, options), undefined);
    CHECK_THROWS_WITH(check_cost_relation(both, one, {}, options), undefined);
    CHECK_THROWS_WITH(reference::find_split(both.automaton, one, options), undefined);
    CHECK_THROWS_WITH(reference::refine(both.automaton, one, 0, options), undefined);
    CHECK_THROWS_AS(reference::minor_cost(both, options), InvalidArgument);
    CHECK_THROWS_AS(certify_quotient(loop, loop, options), InvalidArgument);
  }
  const Options preserve{.step = Step::branching};
  CHECK_THROWS_WITH(compare_amortised(loop, loop, {}, preserve), undefined);
  CHECK_THROWS_WITH(certify_amortised(loop, loop, {}, preserve), undefined);
  CHECK_THROWS_WITH(check_cost_relation(both, one, {}, preserve), says("minor or stepwise"));
  const auto gain = model("s a -> s cost -1");
  CHECK_THROWS_WITH(certify(gain, gain, preserve), says("not negative"));
  CHECK_THROWS_WITH(check({Step::branching, Costs::preserve, true}, gain, gain),
                    says("not negative"));
}

TEST_CASE("check_bisimulation, find_split and the checker agree on which partitions are stable") {
  int stable = 0;
  int unstable = 0;
  for (int seed = 0; seed < rounds(150); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto automaton = reachable_part(Sketch::draw(random, 5, false).edited(random).build());
    const Options options = random.pick(with_branching());
    CAPTURE(seed);
    for (Partition blocks(detail::label_classes(automaton));;) {
      Certificate claim{options.step, options.costs, true};
      Proof& proof =
          options.costs == Costs::ignore ? claim.without_costs : claim.with_costs.emplace_back();
      proof.costs = options.costs;
      for (const StateId state : detail::ids_below(2 * automaton.state_count())) {
        proof.blocks.push_back(
            blocks.block_of(static_cast<StateId>(state % automaton.state_count())));
      }
      const auto challenge = reference::find_split(automaton, blocks, options);
      REQUIRE(check_bisimulation(automaton, blocks, options).holds() == !challenge);
      REQUIRE(check(claim, automaton, automaton).valid == !challenge);
      ++(challenge ? unstable : stable);
      if (!challenge) {
        REQUIRE(blocks == Partition(minimize(automaton, options).state_map));
        break;
      }
      const Partition finer = reference::refine(automaton, blocks, *challenge, options);
      REQUIRE(finer.block_count() > blocks.block_count());
      blocks = finer;
    }
  }
  CHECK(covered(stable > 100 && unstable > 100));
}

TEST_CASE("branching takes foreign models, and sees the loops that a format gives to deadlocks") {
  const Options options{.step = Step::branching};
  CHECK(minimize(FreeCountdown(), options).quotient.state_count() == 1);
  CHECK(compare(FreeCountdown(), model("s ring -> s"), options).related);

  const auto looping = model("s a -> t\nt tau -> t");
  const auto ending = model("s a -> t");
  const auto hints =
      format_hints(looping, {.format = Format::drn, .deadlock_loops = {1}}, ending, {}, options);
  CHECK_FALSE(compare(looping, ending, options).related);
  REQUIRE(hints.size() == 1);
  CHECK_THAT(hints[0], says("--drop-deadlock-loops"));
}

}  // namespace cpa::test
