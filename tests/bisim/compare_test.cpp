#include <map>
#include <string>

#include <cpa/bisim/compare.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/number_cast.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"
#include "support/unreliable.hpp"

namespace cpa::test {

namespace {

void check_conformance(const std::vector<ConformanceCase>& cases, Engine engine) {
  for (const ConformanceCase& known : cases) {
    for (const auto& verdict : known.related) {
      const std::string& relation = verdict.first;
      Options options = relation_named(relation);
      options.engine = engine;
      CAPTURE(engine, known.name, relation);
      CHECK(compare(known.left, known.right, options).related == verdict.second);
      if (!is_equivalence(options.costs)) continue;
      CHECK(minimize(known.right, options).quotient.state_count() ==
            known.right_classes.at(relation));
    }
  }
}

Options on_reference(Options options) {
  options.engine = Engine::reference;
  return options;
}

std::map<std::string, bool> verdicts(const Automaton<>& left, const Automaton<>& right) {
  std::map<std::string, bool> all;
  for (const Options& options : with_branching(with_divergence(relations())))
    all[name_of(options)] = compare(left, right, options).related;
  return all;
}

}  // namespace

TEST_CASE("the fast engine gives every conformance verdict and class count") {
  check_conformance(conformance_cases(), Engine::fast);
  check_conformance(extended_cases(), Engine::fast);
  check_conformance(branching_cases(), Engine::fast);
}

TEST_CASE("the reference engine gives every conformance verdict and class count", "[slow]") {
  check_conformance(conformance_cases(), Engine::reference);
  check_conformance(extended_cases(), Engine::reference);
  check_conformance(branching_cases(), Engine::reference);
}

TEST_CASE("the engines agree on random pairs") {
  std::map<std::string, int> yes;
  const int count = rounds(250);
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 4);
    for (const Options& options : with_branching(with_divergence(relations()))) {
      CAPTURE(seed, name_of(options), text_of(left), text_of(right));
      const bool related = compare(left, right, options).related;
      REQUIRE(related == compare(left, right, on_reference(options)).related);
      yes[name_of(options)] += related ? 1 : 0;
    }
  }
  for (const auto& [relation, times] : yes)
    CHECK(covered(times > count / 20 && times < count - count / 20));
}

TEST_CASE("they agree on the classes where numbers run from 1e-300 to 1e300") {
  static const std::vector<Options> all = with_branching(with_divergence(equivalences()));
  for (int seed = 0; seed < rounds(100); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw_with_rare_events(random, 4).edited(random).build();
    const Options& options = random.pick(all);
    CAPTURE(seed, name_of(options), text_of(source));
    REQUIRE(minimize(source, options).state_map ==
            minimize(source, on_reference(options)).state_map);
  }
}

TEST_CASE("renaming and reordering change nothing") {
  for (int seed = 0; seed < rounds(150); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 8).edited(random);
    const auto original = sketch.build();
    const auto shuffled = sketch.shuffled(random).build();
    const auto other = sketch.edited(random).build();
    CAPTURE(seed, text_of(original), text_of(other));
    REQUIRE(verdicts(original, other) == verdicts(shuffled, other));
    REQUIRE(verdicts(other, original) == verdicts(other, shuffled));
    for (const Options& options : with_branching(equivalences())) {
      const auto first = minimize(original, options).quotient;
      const auto second = minimize(shuffled, options).quotient;
      REQUIRE(first.state_count() == second.state_count());
      REQUIRE(first.transition_count() == second.transition_count());
    }
  }
}

TEST_CASE("the relations imply each other as they should") {
  const std::multimap<std::string, std::string> implications{
      {"strong/ignore", "strong-prob/ignore"},
      {"strong-prob/ignore", "weak-div/ignore"},
      {"strong/ignore", "branching/ignore"},
      {"branching/ignore", "weak-div/ignore"},
      {"strong/preserve", "branching/preserve"},
      {"branching/preserve", "weak-div/preserve"},
      {"branching/preserve", "branching/ignore"},
      {"weak-div/ignore", "weak/ignore"},
      {"strong/preserve", "strong-prob/preserve"},
      {"strong-prob/preserve", "weak-div/preserve"},
      {"weak-div/preserve", "weak/preserve"},
      {"strong/cheapest", "strong-prob/cheapest"},
      {"strong-prob/cheapest", "weak-div/cheapest"},
      {"weak-div/cheapest", "weak/cheapest"},
      {"strong/minor", "strong-prob/minor"},
      {"strong-prob/minor", "weak-div/stepwise"},
      {"weak-div/stepwise", "weak/stepwise"},
      {"strong/preserve", "strong/cheapest"},
      {"strong/cheapest", "strong/minor"},
      {"strong-prob/preserve", "strong-prob/cheapest"},
      {"strong-prob/cheapest", "strong-prob/minor"},
      {"weak/preserve", "weak/cheapest"},
      {"weak/cheapest", "weak/stepwise"},
      {"weak/stepwise", "weak/ignore"},
      {"weak/minor", "weak/ignore"},
      {"strong/minor", "weak/minor"},
      {"weak/preserve", "weak/minor"}};
  for (int seed = 0; seed < rounds(600); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 7);
    const auto holds = verdicts(left, right);
    for (const auto& [stronger, weaker] : implications) {
      if (!holds.at(stronger)) continue;
      CAPTURE(seed, stronger, weaker, text_of(left), text_of(right));
      REQUIRE(holds.at(weaker));
    }
  }
}

TEST_CASE("strong minor and stepwise are transitive") {
  const Options options =
      relation_named(GENERATE("strong/minor", "strong-prob/minor", "weak/stepwise"));
  int chains = 0;
  for (int seed = 0; seed < rounds(800); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch first = Sketch::draw(random, 5);
    const Sketch second = first.edited(random);
    const Sketch third = second.edited(random);
    if (!compare(first.build(), second.build(), options).related ||
        !compare(second.build(), third.build(), options).related) {
      continue;
    }
    ++chains;
    CAPTURE(seed, name_of(options));
    REQUIRE(compare(first.build(), third.build(), options).related);
  }
  CHECK(covered(chains > rounds(800) / 16));
}

TEST_CASE("doubles and the other solver policies give the exact verdicts on tame numbers") {
  for (int seed = 0; seed < rounds(250); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 6, false);
    for (const Options& options : with_branching(relations())) {
      CAPTURE(seed, name_of(options), text_of(left), text_of(right));
      const bool related = compare(left, right, options).related;
      REQUIRE(related ==
              compare(number_cast<double>(left), number_cast<double>(right), options).related);
      REQUIRE(related == compare(left, right, options, ExactSimplex()).related);
#ifdef CPA_WITH_GLPK
      REQUIRE(related == compare(left, right, options, Glpk()).related);
#endif
    }
  }
}

TEST_CASE("an inner solver that lies, fails or times out changes no verdict") {
  const Certified<Unreliable> solver{.min_inner_rows = 0};
  std::size_t repaired = 0;
  for (std::size_t i = 0; i < conformance_cases().size(); i += 4) {
    const ConformanceCase& known = conformance_cases()[i];
    for (Options options : relations()) {
      options.engine = i % 16 == 0 ? Engine::reference : Engine::fast;
      CAPTURE(known.name, name_of(options));
      const Comparison result = compare(known.left, known.right, options, solver);
      REQUIRE(result.related == known.related.at(name_of(options)));
      repaired += result.statistics.lps_repaired;
    }
  }
  CHECK(covered(repaired > 100));
}

}  // namespace cpa::test
