#include <map>
#include <string>

#include <cpa/model/number_cast.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

namespace cpa::test {
namespace {

Options on_reference(Options options) {
  options.engine = Engine::reference;
  return options;
}

std::map<std::string, bool> verdicts(const Automaton<>& left, const Automaton<>& right) {
  std::map<std::string, bool> all;
  for (const Options& options : relations())
    all[name_of(options)] = compare(left, right, options).related;
  return all;
}

}  // namespace

TEST_CASE("the engines agree on random pairs") {
  std::map<std::string, int> yes;
  const int count = rounds(250);
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 4);
    for (const Options& options : relations()) {
      CAPTURE(seed, name_of(options), text_of(left), text_of(right));
      const bool related = compare(left, right, options).related;
      REQUIRE(related == compare(left, right, on_reference(options)).related);
      yes[name_of(options)] += related ? 1 : 0;
    }
  }
  for (const auto& [relation, times] : yes)
    CHECK(covered(times > count / 20 && times < count - count / 20));
}

TEST_CASE("the engines give the same quotient on larger models", "[slow]") {
  for (int seed = 0; seed < rounds(40); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source =
        Sketch::draw(random, 12).edited(random).edited(random).edited(random).build();
    for (const Options& options : equivalences()) {
      CAPTURE(seed, name_of(options), text_of(source));
      REQUIRE(text_of(minimize(source, options).quotient) ==
              text_of(minimize(source, on_reference(options)).quotient));
    }
  }
}

TEST_CASE("a quotient is related to its source, and minimal") {
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw(random, 8).edited(random).edited(random).build();
    for (Options options : equivalences()) {
      options.drop_redundant = seed % 2 == 0;
      CAPTURE(seed, name_of(options), text_of(source));
      const auto quotient = minimize(source, options).quotient;
      REQUIRE(compare(source, quotient, options).related);
      REQUIRE(text_of(minimize(quotient, options).quotient) == text_of(quotient));
      REQUIRE(quotient.actions() == source.actions());
      if (!options.drop_redundant || quotient.transition_count() == 0) continue;
      const TransitionId spare = random.below(quotient.transition_count());
      const auto fewer =
          detail::keep_transitions(quotient, [&](TransitionId t) { return t != spare; });
      REQUIRE_FALSE(compare(quotient, fewer, options).related);
    }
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
    for (const Options& options : equivalences()) {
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
      {"strong-prob/ignore", "weak/ignore"},
      {"strong/preserve", "strong-prob/preserve"},
      {"strong-prob/preserve", "weak/preserve"},
      {"strong/cheapest", "strong-prob/cheapest"},
      {"strong-prob/cheapest", "weak/cheapest"},
      {"strong/minor", "strong-prob/minor"},
      {"strong-prob/minor", "weak/stepwise"},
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
    for (const Options& options : relations()) {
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

}  // namespace cpa::test
