#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <iterator>
#include <map>
#include <string>
#include <vector>

#include <cpa/evidence/json.hpp>

#include "evidence/evidence.hpp"
#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/sketch.hpp"

namespace cpa::test {
namespace {

using namespace detail::proof;

/// The fast engine, the reference engine and the checker on one random pair.
void require_agreement(std::uint64_t seed, int max_states) {
  static const std::vector<Options> all = relations();
  Random random(seed);
  const auto [left, right] = random_pair(random, max_states);
  Options options = all[seed % all.size()];
  const bool related = compare(left, right, options).related;
  const Certificate certificate = certify(left, right, options);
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

/// Calls `visit(certificate, left, right, random)` for random pairs and each relation in turn.
template <class Visit>
void for_certificates(int count, const Visit& visit) {
  const std::vector<Options> all = relations();
  for (int seed = 0; seed < rounds(count); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto pair = random_pair(random, 4);
    const Options& options = all[static_cast<std::size_t>(seed) % all.size()];
    CAPTURE(seed, name_of(options));
    visit(certify(pair.first, pair.second, options), pair.first, pair.second, random);
  }
}

std::vector<Proof*> proofs_of(Certificate& certificate) {
  std::vector<Proof*> proofs{&certificate.without_costs};
  for (Proof& proof : certificate.with_costs) proofs.push_back(&proof);
  return proofs;
}

std::string objection(const Certificate& certificate, const Automaton<>& left,
                      const Automaton<>& right) {
  const Validity validity = check(certificate, left, right);
  return validity.valid ? "none" : validity.reason;
}

/// Claims anything, with a random basis, or gives up.
struct Unreliable {
  mutable Random random{11};
  lp::Solution<double> solve(const lp::Problem<double>& problem) const {
    if (random.one_in(8)) throw SolverError("timed out");
    lp::Solution<double> lie{.status = static_cast<lp::Status>(random.below(4))};
    for (int i = random.between(0, 12); i > 0; --i) {
      lie.basis.columns.push_back(random.below(problem.columns().size() + 2));
      if (random.one_in(3)) lie.basis.rows.push_back(random.below(problem.rows().size() + 2));
    }
    return lie;
  }
};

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

TEST_CASE("both engines and the checker agree on random pairs") {
  for (int seed = 0; seed < rounds(2000); ++seed) {
    require_agreement(static_cast<std::uint64_t>(seed), 2 + seed % 4);
  }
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

TEST_CASE("a quotient has a valid certificate") {
  for (int seed = 0; seed < rounds(60); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw(random, 10).edited(random).edited(random).build();
    for (Options options : equivalences()) {
      options.drop_redundant = seed % 2 == 0;
      CAPTURE(seed, name_of(options));
      const auto quotient = minimize(source, options).quotient;
      const Certificate certificate = certify(source, quotient, options);
      REQUIRE(certificate.related);
      REQUIRE(objection(certificate, source, quotient) == "none");
    }
  }
}

TEST_CASE("a flipped verdict, a dropped answer and merged blocks are rejected") {
  std::map<std::string, int> tried;
  for_certificates(700, [&](const Certificate& honest, auto& left, auto& right, Random& random) {
    Certificate forged = honest;
    const auto require_rejected = [&](const std::string& change) {
      CAPTURE(change);
      REQUIRE_FALSE(check(forged, left, right).valid);
      ++tried[change];
      forged = honest;
    };
    forged.related = !forged.related;
    require_rejected("verdict");
    for (std::size_t i = 0; i <= honest.with_costs.size(); ++i) {
      if (auto& answers = proofs_of(forged)[i]->answers; !answers.empty()) {
        answers.erase(std::next(answers.begin(), random.below(answers.size())));
        require_rejected("answer");
      }
      auto& blocks = proofs_of(forged)[i]->blocks;
      if (std::find(blocks.begin(), blocks.end(), 1U) != blocks.end()) {
        std::replace(blocks.begin(), blocks.end(), 1U, 0U);
        require_rejected("blocks");
      }
      if (auto& removals = proofs_of(forged)[i]->removals;
          !removals.empty() && !honest.related && proofs_of(forged)[i]->mismatch) {
        removals.clear();
        require_rejected("removals");
      }
      for (auto& [key, reply] : proofs_of(forged)[i]->answers) {
        if (reply.coupling.empty()) continue;
        reply.coupling.begin()->second *= Rational(999, 1000);
        require_rejected("coupling");
        break;
      }
    }
  });
  CHECK(covered(tried.size() == 5));
  for (const auto& [change, times] : tried) CHECK(covered(times > 30));
}

TEST_CASE("a certificate proves nothing false about other models or relations") {
  int rejected = 0;
  for (int seed = 0; seed < rounds(500); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch first = Sketch::draw(random, 4).edited(random);
    const Sketch second = first.edited(random);
    const Options options = random.pick(relations());
    const Certificate honest = certify(first.build(), second.build(), options);
    for (int attempt = 0; attempt < 8; ++attempt) {
      // Changes of one cost or one target keep the numbering, so the proofs nearly fit.
      Sketch other = second;
      Certificate forged = honest;
      if (attempt < 2 || other.transitions.empty()) {
        const Options claimed = random.pick(relations());
        forged.step = claimed.step;
        forged.costs = claimed.costs;
        for (Proof& proof : forged.with_costs) proof.costs = claimed.costs;
      } else if (auto& changed = other.transitions[random.below(other.transitions.size())];
                 attempt % 2 == 0 && !changed.costs.empty()) {
        changed.costs[0] = random.between(0, 4);
      } else {
        changed.target[0].target = random.below(other.state_count);
      }
      const auto left = first.build();
      const auto right = other.build();
      if (compare(left, right, {forged.step, forged.costs}).related == forged.related) continue;
      CAPTURE(seed, attempt);
      REQUIRE_FALSE(check(forged, left, right).valid);
      ++rejected;
    }
  }
  CHECK(covered(rejected > 300));
}

TEST_CASE("any number in a certificate may be changed without harm to the checker") {
  int rejected = 0;
  for_certificates(400, [&](const Certificate& honest, auto& left, auto& right, Random& random) {
    for (int attempt = 0; attempt < 5; ++attempt) {
      std::string text = to_json(honest);
      const std::size_t at = text.find_first_of("0123456789", random.below(text.size()));
      text.replace(std::min(at, text.size() - 1), 1,
                   random.pick<std::string>({"0", "1", "7", "-1", "4294967295"}));
      try {
        rejected += check(parse_certificate(text), left, right).valid ? 0 : 1;
      } catch (const ParseError& error) {
        REQUIRE_THAT(error.what(), says("<text>"));
      }
    }
  });
  CHECK(covered(rejected > 200));
}

TEST_CASE("the checker refuses a circulation") {
  // The right model can go to `loop`, but never comes back; it pays nothing on its way to `a`.
  const auto left = model("s a -> e cost 1\ns a -> e\ns tau -> l\nl tau -> l cost 1");
  const auto right = model("s a -> e\ns tau -> l\nl tau -> l cost 1");
  const Certificate honest = certify(left, right);
  CHECK_FALSE(honest.related);
  CHECK(objection(honest, left, right) == "none");

  Certificate forged{.related = true, .with_costs = {{Costs::preserve}}};
  forged.with_costs[0].blocks = {0, 1, 2, 0, 1, 2};
  forged.with_costs[0].answers[{3, 0}].flow = {{{4, before}, 1}, {{6, before}, 1}};
  CHECK_THAT(objection(forged, left, right), says("not fed by the source"));
}

TEST_CASE("a chain of duals rules out a circulation, and no link can be spared") {
  int chains = 0;
  for (const ConformanceCase& known : conformance_cases()) {
    Certificate certificate = certify(known.left, known.right);
    for (Proof& proof : certificate.with_costs) {
      for (Removal& removal : proof.removals) {
        if (removal.chains[0].size() < 2) continue;
        removal.chains[0].pop_back();
        CHECK_THAT(objection(certificate, known.left, known.right), says("leaves room"));
        ++chains;
      }
    }
  }
  CHECK(covered(chains > 0));
}

TEST_CASE("each number of a proof about the channels matters") {
  const auto three = wireless_channel(3, 2, Rational(1, 2));
  const auto two = wireless_channel(2, 3, Rational(1, 2));
  Certificate yes = certify(three, two, {.costs = Costs::minor});
  Certificate no = certify(two, three, {.costs = Costs::minor});
  REQUIRE(objection(yes, three, two) == "none");
  REQUIRE(objection(no, two, three) == "none");
  SECTION("flows") {
    for (auto& [key, reply] : yes.with_costs[0].answers) {
      for (auto& [arc, amount] : reply.flow) {
        amount += Rational(1, 1000);
        CHECK_FALSE(check(yes, three, two).valid);
        amount -= Rational(1, 1000);
      }
    }
  }
  SECTION("costs to the border") {
    for (Rational& cost : yes.with_costs[0].to_border) {
      for (const int change : {1, -1}) {
        cost += change;
        CHECK_THAT(objection(yes, three, two), says("to the border"));
        cost -= change;
      }
    }
  }
  SECTION("a price that rewards cost") {
    no.with_costs[0].removals[0].chains[0][0].prices[0] = -1;
    CHECK_THAT(objection(no, two, three), says("a price is negative"));
  }
  SECTION("a dual that separates nothing") {
    no.with_costs[0].removals[0].chains[0][0] = {.prices = {0}};
    CHECK_THAT(objection(no, two, three), says("leaves room"));
  }
  SECTION("the second try") {
    no.with_costs.pop_back();
    CHECK_THAT(objection(no, two, three), says("both minor and preserve"));
  }
}

TEST_CASE("a border must be that of bisimilarity") {
  const auto both = model("s tau -> t cost 1\ns tau -> u cost 1\nt a -> t\nu b -> u");
  Certificate certificate = certify(both, both, {.costs = Costs::minor});
  REQUIRE(objection(certificate, both, both) == "none");
  certificate.without_costs.removals.clear();
  CHECK_THAT(objection(certificate, both, both), says("not shown to be on the border"));
}

TEST_CASE("a malformed certificate gets a clear error") {
  const auto two = wireless_channel(2, 3, Rational(1, 2));
  const std::string text = to_json(certify(two, two, {.costs = Costs::stepwise}));
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    REQUIRE_THROWS_WITH(parse_certificate(text.substr(0, length), "p.json"), says("p.json:1: "));
  }
  const auto changed = [&](const std::string& from, const std::string& to) {
    return parse_certificate(std::string(text).replace(text.find(from), from.size(), to));
  };
  CHECK_THROWS_WITH(parse_certificate("[]"), says("not a certificate"));
  CHECK_THROWS_WITH(changed("\"version\":1", "\"version\":2"), says("only version 1"));
  CHECK_THROWS_WITH(changed("\"related\":true,", ""), says("'related' is missing"));
  CHECK_THROWS_WITH(changed("\"cheaper\"", "\"dearer\""), says("with_costs: item 0: expected no"));
  CHECK_THROWS_WITH(changed("\"blocks\":[0", "\"blocks\":[-1"),
                    says("blocks: item 0: expected an"));
  CHECK_THROWS_WITH(changed("\"weak\"", "\"feeble\""), says("feeble"));
  CHECK_THROWS_AS(changed("\"1\"", "\"1/0\""), ParseError);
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
