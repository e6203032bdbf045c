#include <functional>
#include <set>
#include <string>

#include <cpa/model/composition.hpp>
#include <cpa/model/generator.hpp>

#include "model/samples.hpp"

namespace cpa::test {
namespace {

/// Claims every law, and obeys none.
struct Boastful {
  static constexpr GeneratorLaws laws = Sum::laws;
  Rational operator()(const Rational& x, const Rational& y) const { return x * x - y + 1; }
};

template <class Generator>
struct ClaimingAll : Generator {
  static constexpr GeneratorLaws laws = Sum::laws;
};

template <class Generator>
std::set<std::string> false_claims(const Generator& generator) {
  std::set<std::string> laws;
  for (const auto& broken : broken_laws(generator)) laws.insert(broken.law);
  return laws;
}

}  // namespace

TEST_CASE("each generator gives its cost, with 0 for a part that stays still") {
  const auto cost = [](const std::string& action, const auto& generator) {
    return compose(one_step("a", 2), one_step(action, 5), generator).cost_of(0);
  };
  CHECK(cost("a", Sum()) == 7);
  CHECK(cost("a", ScaledSum(3)) == 21);
  CHECK(cost("b", ScaledSum(3)) == 6);
  CHECK(cost("a", Bilinear(1, 2)) == 27);
  CHECK(cost("a", Max()) == 5);
  CHECK_THROWS_WITH(ScaledSum(-1), says("factor -1 is negative"));
  CHECK_THROWS_WITH(compose(one_step("a", 0), one_step("a", 5), Boastful()),
                    says("negative cost -4"));
}

TEST_CASE("the generators claim exactly the laws that they obey") {
  using Laws = std::set<std::string>;
  CHECK(broken_laws(Sum()).empty());
  CHECK(broken_laws<double>(Bilinear({1, 10}, {1, 7})).empty());
  CHECK(broken_laws(ScaledSum(2)).empty());
  CHECK(broken_laws(Max()).empty());
  CHECK(false_claims(ClaimingAll<ScaledSum>{ScaledSum(2)}) == Laws{"associative"});
  CHECK(false_claims(ClaimingAll<Bilinear>{Bilinear(2, 1)}) == Laws{"additive", "associative"});
  CHECK(false_claims(ClaimingAll<Max>()) == Laws{"additive", "distributive"});
  CHECK(false_claims(Boastful()).size() == 6);
  STATIC_REQUIRE_FALSE(CostGenerator<std::plus<>, Rational>);
}

}  // namespace cpa::test
