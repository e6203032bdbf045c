#include <cmath>
#include <functional>
#include <vector>

#include <cpa/transition/lifting.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("lifting agrees with Hall's condition on random relations") {
  constexpr StateId size = 4;
  Random random(4);
  const auto draw = [&] {
    std::vector<Branch<>> sixths(6);
    for (auto& branch : sixths) branch = {random.below(size), {1, 6}};
    return Distribution<>(sixths);
  };
  for (int round = 0; round < 2000; ++round) {
    const auto from = draw();
    const auto to = draw();
    Relation relation;
    for (int i = 0; i < 12; ++i) relation.insert(random.below(size), random.below(size));
    bool hall = true;
    for (unsigned subset = 0; subset < 1U << size; ++subset) {
      Rational surplus;
      for (StateId v = 0; v < size; ++v) {
        bool neighbour = false;
        for (StateId u = 0; u < size; ++u) neighbour |= (subset >> u & 1U) != 0 && relation(u, v);
        if ((subset >> v & 1U) != 0) surplus += from.probability(v);
        if (neighbour) surplus -= to.probability(v);
      }
      hall = hall && surplus <= 0;
    }
    const auto weights = weighting(from, to, relation);
    REQUIRE(weights.has_value() == hall);
    if (!weights) continue;
    std::vector<Branch<>> sent;
    std::vector<Branch<>> received;
    for (const auto& weight : *weights) {
      REQUIRE(relation(weight.from, weight.to));
      sent.push_back({weight.from, weight.mass});
      received.push_back({weight.to, weight.mass});
    }
    REQUIRE((Distribution<>(sent) == from && Distribution<>(received) == to));
  }
}

TEST_CASE("in doubles, rounding neither hides a rare event nor stands in for one") {
  using Rounded = Distribution<double>;
  const double rare = GENERATE(1e-10, 1e-30, 1e-300);
  const Rounded sure = Rounded::dirac(1);
  const Rounded risky{{0, rare}, {1, 1 - rare}};
  const Rounded riskier{{0, 2 * rare}, {1, 1 - 2 * rare}};
  const Rounded rounded{{0, rare * (1 + 1e-12)}, {1, 1 - 1e-12 - rare}};
  const Partition apart(std::vector<BlockId>{0, 1});
  for (const Rounded& other : {sure, riskier, rounded}) {
    const bool expected = other == rounded;
    CHECK(lifts(risky, other, std::equal_to<>()) == expected);
    CHECK(lifts(other, risky, std::equal_to<>()) == expected);
    CHECK(lifts(risky, other, apart) == expected);
  }
  // Mass may only go down, so the rare state gets the rest of its share from the likely one.
  const auto weights = weighting(risky, riskier, std::greater_equal<>()).value();
  double received = 0;
  for (const auto& weight : weights) received += weight.to == 0 ? weight.mass : 0;
  CHECK(std::abs(received / rare - 2) < 1e-8);
  CHECK_FALSE(lifts(riskier, risky, std::greater_equal<>()));
}

}  // namespace cpa::test
