// A cost generator of one's own: steps taken together overlap by half.

#include <algorithm>
#include <vector>

#include <cpa/bisim/compositional.hpp>
#include <cpa/model/builder.hpp>

#include "checks.hpp"

namespace {

struct Overlap {
  static constexpr cpa::GeneratorLaws laws{
      .symmetric = true, .zero_preserving = true, .monotone = true};

  cpa::Rational operator()(const cpa::Rational& x, const cpa::Rational& y) const {
    return std::max(x, y) + std::min(x, y) / 2;
  }
};

struct Overclaimed : Overlap {
  static constexpr cpa::GeneratorLaws laws{.symmetric = true, .distributive = true};
};

}  // namespace

int main() {
  Checks check;
  check.holds("Overlap keeps its laws", cpa::broken_laws(Overlap()).empty());
  check.equal("a false claim", cpa::broken_laws(Overclaimed()).at(0).law, "distributive");

  const std::vector parts{cpa::AutomatonBuilder<>()
                              .transition("even", "work", "odd", {6})
                              .transition("odd", "work", "even", {6})
                              .build(),
                          cpa::AutomatonBuilder<>().transition("on", "work", "on", {4}).build()};

  // These laws suffice for strong bisimilarity. With Step::weak the call would not compile.
  const auto result =
      cpa::minimize_composition<cpa::Step::strong, cpa::Costs::cheapest>(parts, {}, Overlap());
  check.equal("states", result.quotient.state_count(), 1);
  check.equal("working together costs", result.quotient.cost_of(0), 8);
  return check.exit_status();
}
