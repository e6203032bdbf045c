#include <string>
#include <vector>

#include <cpa/bisim/check_relation.hpp>
#include <cpa/model/detail/tuple_table.hpp>
#include <cpa/model/partition.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

DisjointUnion<> union_of_case(const std::string& name) {
  const ConformanceCase& known = conformance_case(name);
  return disjoint_union(known.left, known.right);
}

/// Whether `holds` is true of some partition that refines `coarse`.
template <class Test>
bool some_refinement(const Partition& coarse, const Test& holds) {
  const auto blocks = coarse.blocks();
  std::vector<std::vector<StateId>> earlier;  // by state: those of its block, up to itself
  for (StateId state = 0; state < coarse.state_count(); ++state) {
    earlier.push_back(blocks[coarse.block_of(state)]);
    std::erase_if(earlier.back(), [&](StateId other) { return other > state; });
  }
  std::vector<detail::Index> picks(earlier.size());
  do {
    std::vector<std::uint32_t> keys;
    keys.reserve(picks.size());
    for (StateId state = 0; state < picks.size(); ++state)
      keys.push_back(earlier[state][picks[state]]);
    if (holds(Partition(keys))) return true;
  } while (detail::next_pick(picks, earlier));
  return false;
}

Violation::Kind kind_of(const RelationCheck& check) {
  return check.violation.value().kind;
}

}  // namespace

TEST_CASE("bisimilarity passes the check exactly when it relates the models, and nothing coarser") {
  Random random(40);
  for (int round = 0; round < rounds(60); ++round) {
    const auto [left, right] = random_pair(random, 4, false);
    const auto both = disjoint_union(left, right);
    for (const Options& options : with_divergence(equivalences())) {
      const Partition classes(minimize(both.automaton, options).state_map);
      REQUIRE(check_bisimulation(both.automaton, classes, options).holds());
      REQUIRE(check_bisimulation(both, classes, options).holds() ==
              compare(left, right, options).related);
      if (classes.block_count() == 1) continue;
      const BlockId merged = 1 + random.below(classes.block_count() - 1);
      std::vector<std::uint32_t> keys;
      for (const StateId state : both.automaton.states()) {
        keys.push_back(classes.block_of(state) == merged ? 0 : classes.block_of(state));
      }
      REQUIRE_FALSE(check_bisimulation(both.automaton, Partition(keys), options).holds());
    }
  }
}

TEST_CASE("the greatest pair (W, C) passes the check exactly when it relates the models") {
  Random random(41);
  int enlarged = 0;
  for (int round = 0; round < rounds(60); ++round) {
    const auto [left, right] = random_pair(random, 3, false);
    const auto both = disjoint_union(left, right);
    for (const Options& options : with_divergence(relations())) {
      if (is_equivalence(options.costs) || detail::is_weak_minor(options)) continue;
      const auto [w, c] = reference::minor_cost(both, options);
      REQUIRE(check_cost_relation(both, w, c, options).holds() ==
              compare(left, right, options).related);
      const StateId s1 = random.below(both.first_right);
      const StateId s2 = both.first_right + random.below(w.state_count() - both.first_right);
      if (c(s2, s1)) continue;
      Relation larger = c;
      larger.insert(s2, s1);
      REQUIRE_FALSE(check_cost_relation(both, w, larger, options).holds());
      ++enlarged;
    }
  }
  CHECK(covered(enlarged > 50));
}

TEST_CASE("a cost-preserving bisimulation is a minor cost one, in every structure") {
  Random random(42);
  int shown = 0;
  for (int round = 0; round < rounds(60); ++round) {
    const auto [left, right] = random_pair(random, 3, false);
    if (!compare(left, right).related) continue;
    const auto both = disjoint_union(left, right);
    const Partition classes(minimize(both.automaton).state_map);
    CAPTURE(text_of(left), text_of(right));
    REQUIRE(check_bisimulation(both, classes, {.costs = Costs::minor}).holds());
    ++shown;
  }
  CHECK(covered(shown > 10));
}

TEST_CASE("strong minor cost may hold although no single equivalence shows it") {
  const Options options{.step = Step::strong, .costs = Costs::minor};
  const auto both = union_of_case("no single equivalence is a witness");
  const auto [w, c] = reference::minor_cost(both, options);
  CHECK(check_cost_relation(both, w, c, options).holds());
  CHECK_FALSE(some_refinement(w, [&](const Partition& partition) {
    return check_bisimulation(both, partition, options).holds();
  }));
  const auto plain = disjoint_union(model("s a -> t cost 1"), model("s a -> t cost 2"));
  CHECK(check_bisimulation(plain, Partition({0, 1, 0, 1}), options).holds());
}

TEST_CASE("the checker lets free steps carry the challenger past a border state") {
  const auto both = union_of_case("the first border state counts");
  const auto [w, c] = reference::minor_cost(both);
  std::vector<Relation::Pair> others;
  for (StateId s2 = both.first_right; s2 < w.state_count(); ++s2) {
    for (StateId s1 = 0; s1 < both.first_right; ++s1) {
      if (w(s2, s1) && !c(s2, s1)) others.emplace_back(s2, s1);
    }
  }
  CHECK_FALSE(check_cost_relation(both, w, c).holds());
  int witnesses = 0;
  for (unsigned subset = 1; subset < 1U << others.size(); ++subset) {
    Relation larger = c;
    for (std::size_t i = 0; i < others.size(); ++i) {
      if ((subset >> i & 1U) != 0) larger.insert(others[i].first, others[i].second);
    }
    if (check_cost_relation(both, w, larger).holds()) ++witnesses;
  }
  CHECK(witnesses > 0);
}

TEST_CASE("each broken clause is named") {
  using Kind = Violation::Kind;
  const auto both = disjoint_union(model("costs time fuel\ns a -> t cost 1 3\nlabel end t"),
                                   model("costs time fuel\ns a -> t cost 2 2\nlabel end t"));
  const Partition w({0, 1, 0, 1});
  CHECK(kind_of(check_bisimulation(both, Partition({0, 0, 1, 2}))) == Kind::labels);
  CHECK(kind_of(check_bisimulation(both, w)) == Kind::unanswered);
  CHECK(kind_of(check_bisimulation(both, Partition({0, 1, 2, 1}))) == Kind::initial);
  CHECK(kind_of(check_cost_relation(both, w, {{0, 2}})) == Kind::outside);
  CHECK(kind_of(check_cost_relation(both, w, {{2, 1}})) == Kind::outside);
  CHECK(kind_of(check_cost_relation(both, w, {{3, 1}})) == Kind::no_partner);
  CHECK(kind_of(check_cost_relation(both, w, {{3, 1}}, {.costs = Costs::stepwise})) ==
        Kind::initial);
  const Violation dearer = check_cost_relation(both, w, {{2, 0}, {3, 1}}).violation.value();
  CHECK(dearer.message ==
        "left state 0 cannot answer the 'a' transition of right state 0 at no greater cost in "
        "'fuel'");
  CHECK((dearer.challenger == 2 && dearer.defender == 0 && dearer.challenge == 1U));
  CHECK_THROWS_WITH(check_cost_relation(both, w, {{9, 0}}), says("unknown state 9"));
  CHECK_THROWS_WITH(check_bisimulation(both, Partition({0, 0})), says("partition has 2 states"));
  CHECK_THROWS_WITH(check_bisimulation(both.automaton, w, {.costs = Costs::minor}),
                    says("directed"));
  CHECK_THROWS_WITH(check_cost_relation(both, w, {}, {}), says("not for 'preserve'"));
}

}  // namespace cpa::test
