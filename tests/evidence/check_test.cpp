#include <algorithm>
#include <map>
#include <stop_token>
#include <string>
#include <vector>

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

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

}  // namespace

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
      if (Proof& proof = *proofs_of(forged)[i];
          proof.mismatch && !(proof.removals.empty() && proof.trace.empty())) {
        proof.removals.clear();
        proof.trace.clear();
        require_rejected("reasons");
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

TEST_CASE("checking shows progress and can be stopped") {
  const auto channel = wireless_channel(5, 2, {1, 2});
  const Certificate certificate = certify(channel, channel);
  Statistics statistics;
  CHECK(check(certificate, channel, channel, {.statistics = &statistics}).valid);
  CHECK(statistics.phases.at(0).name == "checking");
  std::stop_source source;
  const Control control{source.get_token(), [&](const Progress&) { source.request_stop(); }};
  CHECK_THROWS_AS(check(certificate, channel, channel, control), Stopped);
}

}  // namespace cpa::test
