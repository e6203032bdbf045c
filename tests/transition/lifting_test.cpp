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

}  // namespace cpa::test
