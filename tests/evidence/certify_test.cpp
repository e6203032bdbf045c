#include <chrono>
#include <cstdlib>
#include <iostream>
#include <vector>

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/explain.hpp>
#include <cpa/evidence/json.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/inflation.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

using namespace detail::proof;

/// The fast engine, the reference engine and the checker on one random pair.
void require_agreement(std::uint64_t seed, int max_states) {
  static const std::vector<Options> all = with_divergence(relations());
  Random random(seed);
  const auto [left, right] = random_pair(random, max_states);
  Options options = all[seed % all.size()];
  const bool related = compare(left, right, options).related;
  const Certificate certificate = certify_forcing(any_shortcut(random), left, right, options);
  const Validity validity = check(certificate, left, right);
  options.engine = Engine::reference;
  if (validity.valid && certificate.related == related &&
      compare(left, right, options).related == related) {
    SUCCEED();
    return;
  }
  CAPTURE(seed, name_of(options), related, certificate.related, text_of(left), text_of(right));
  FAIL("they disagree; " << validity.reason);
}

}  // namespace

TEST_CASE("every conformance verdict has a valid certificate, which survives its file") {
  for (const ConformanceCase& known : conformance_cases()) {
    for (const Options& options : relations()) {
      CAPTURE(known.name, name_of(options));
      const Certificate certificate =
          parse_certificate(to_json(certify(known.left, known.right, options)));
      REQUIRE(certificate.related == known.related.at(name_of(options)));
      REQUIRE(objection(certificate, known.left, known.right) == "none");
    }
  }
}

TEST_CASE("so has every verdict about divergence") {
  for (const ConformanceCase& known : extended_cases()) {
    for (const Options& options : with_divergence({})) {
      CAPTURE(known.name, name_of(options));
      const Certificate certificate = certify(known.left, known.right, options);
      REQUIRE(certificate.related == known.related.at(name_of(options)));
      REQUIRE(objection(certificate, known.left, known.right) == "none");
    }
  }
}

TEST_CASE("the numbers of amortised are proven from both sides") {
  const auto numbers = [](const std::vector<Excess<>>& excesses) {
    std::string text;
    for (const Excess<>& excess : excesses) text += to_string(excess) + '\n';
    return text;
  };
  int positive = 0;
  for (int seed = 0; seed < rounds(400); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 4, false);
    const auto left = repriced(sketch.edited(random), random).build();
    const auto right = repriced(sketch, random).build();
    const Options options{.step = static_cast<Step>(seed % 4)};
    const Allowance<> allowance = any_allowance(random);
    CAPTURE(seed, text_of(left), text_of(right));
    const auto expected = compare_amortised(left, right, allowance, options);
    const Certificate certificate =
        parse_certificate(to_json(certify_amortised(left, right, allowance, options)));
    REQUIRE(certificate.related == expected.related);
    REQUIRE(objection(certificate, left, right) == "none");
    if (expected.behaviour_differs) continue;
    REQUIRE(numbers(check(certificate, left, right).excesses) == numbers(expected.structures));
    positive += !expected.structures.empty() && expected.structures[0].credit.upper > 0 ? 1 : 0;
  }
  CHECK(covered(positive > 30));
}

TEST_CASE("a long way to the border is not written out for each state on it") {
  const auto left = wireless_channel(300, 2, Rational(1, 2));
  const auto right = wireless_channel(200, 3, Rational(1, 2));
  const Certificate certificate = certify(left, right, {.costs = Costs::minor});
  REQUIRE(certificate.related);
  CHECK(objection(certificate, left, right) == "none");
  std::size_t arcs = 0;
  for (const auto& [asked, answer] : certificate.with_costs.at(0).answers) {
    arcs += answer.flow.size() + answer.onward.size();
  }
  CHECK(arcs < 1000);
}

TEST_CASE("larger models have valid certificates, whichever shortcut makes the trace") {
  static const std::vector<Options> all = with_divergence(relations());
  for (int seed = 0; seed < rounds(120); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch large = inflated(Sketch::draw(random, 6, false), random, 30);
    const auto left = disturbed(large, random).build();
    const auto right = discounted(large, random).shuffled(random).build();
    const Options& options = random.pick(all);
    CAPTURE(seed, name_of(options));
    const Certificate certificate = certify_forcing(any_shortcut(random), left, right, options);
    REQUIRE(certificate.related == compare(left, right, options).related);
    REQUIRE(objection(certificate, left, right) == "none");
  }
}

TEST_CASE("both engines and the checker agree on random pairs") {
  for (int seed = 0; seed < rounds(2000); ++seed) {
    require_agreement(static_cast<std::uint64_t>(seed), 2 + seed % 4);
  }
}

TEST_CASE("they agree where numbers run from 1e-300 to 1e300, and quotients are proven") {
  static const std::vector<Options> all = with_divergence(relations());
  // These shortcuts see numbers in floating point, or make the tests that do.
  using detail::Shortcut;
  const std::vector rounding{Shortcut::value_bounds, Shortcut::objections,  Shortcut::objections,
                             Shortcut::aimed_tests,  Shortcut::pair_bounds, Shortcut::cost_bounds};
  const int count = rounds(300);
  int yes = 0;
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, Sketch::draw_with_rare_events(random, 6));
    Options options = random.pick(all);
    while (seed % 8 > 0 && !detail::is_weak(options.step)) options = random.pick(all);
    const Shortcut forced = seed % 3 == 0 ? any_shortcut(random) : random.pick(rounding);
    CAPTURE(seed, name_of(options), text_of(left), text_of(right));
    const Certificate certificate = certify_forcing(forced, left, right, options);
    REQUIRE(objection(certificate, left, right) == "none");
    yes += certificate.related ? 1 : 0;

    detail::Monitor monitor;
    monitor.shortcuts.set(forced, detail::Shortcuts::Mode::forced);
    const DefaultSolver solver;
    const detail::Context<Rational> context(solver, monitor);
    REQUIRE(detail::decide(left, right, options, context) == certificate.related);
    if (is_equivalence(options.costs)) {
      const auto quotient = detail::reduce(left, options, context).quotient;
      const Validity proven =
          check(certify_forcing(forced, left, quotient, options, true), left, quotient);
      CAPTURE(proven.reason);
      REQUIRE((proven.valid && proven.minimal));
    }
    options.engine = Engine::reference;
    if (seed % 10 == 1) REQUIRE(compare(left, right, options).related == certificate.related);
  }
  CHECK(covered(yes > count / 10 && yes < count - count / 10));
}

TEST_CASE("they agree on a million pairs", "[.][long]") {
  const char* given = std::getenv("CPA_FIRST_SEED");
  const std::uint64_t first = given == nullptr ? 0 : std::stoull(given);
  const auto count = static_cast<std::uint64_t>(rounds(1'000'000));
  for (std::uint64_t done = 0; done < count;) {
    require_agreement(first + done, done % 10 == 0 ? 4 : 2);
    if (++done % 20'000 == 0) std::cout << done << " pairs agree\n" << std::flush;
  }
}

TEST_CASE("a quotient is proven related and minimal, and no other model minimal") {
  for (int seed = 0; seed < rounds(60); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw(random, 10).edited(random).edited(random).build();
    for (Options options : with_divergence(equivalences())) {
      options.drop_redundant = seed % 2 == 0;
      CAPTURE(seed, name_of(options));
      const auto quotient = minimize(source, options).quotient;
      const Certificate certificate =
          certify_forcing(any_shortcut(random), source, quotient, options, true);
      REQUIRE(certificate.related);
      REQUIRE(objection(certificate, source, quotient) == "none");
      REQUIRE(check(certificate, source, quotient).minimal);
      REQUIRE(certify_quotient(quotient, source, options).minimal.has_value() ==
              (quotient.state_count() == reachable_part(source).state_count()));
    }
  }
}

TEST_CASE("negative costs count under strong and strong-prob preserve, and are proven") {
  // Lowering every cost by the same amount changes neither relation.
  int yes = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 4);
    std::array pair{sketch.edited(random), sketch.edited(random)};
    Options options{.step = seed % 3 == 0 ? Step::strong : Step::strong_prob};
    const bool related = compare(pair[0].build(), pair[1].build(), options).related;
    for (Sketch& side : pair) {
      for (auto& transition : side.transitions) {
        for (Rational& cost : transition.costs) cost -= 1 + seed % 2;
      }
    }
    const auto left = pair[0].build();
    const auto right = pair[1].build();
    CAPTURE(seed, text_of(left), text_of(right));
    REQUIRE(compare(left, right, options).related == related);
    const Certificate certificate = certify(left, right, options);
    REQUIRE(certificate.related == related);
    REQUIRE(objection(certificate, left, right) == "none");
    REQUIRE(explain(left, right, options, std::chrono::hours(1)).has_value() != related);
    options.drop_redundant = true;
    const auto quotient = minimize(left, options).quotient;
    options.engine = Engine::reference;
    REQUIRE(compare(left, right, options).related == related);
    REQUIRE(compare(left, quotient, options).related);
    yes += related ? 1 : 0;
  }
  CHECK(covered(yes > 30 && yes < 270));
}

}  // namespace cpa::test
