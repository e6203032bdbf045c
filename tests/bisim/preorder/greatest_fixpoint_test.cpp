#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/greatest_fixpoint.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("a pair that a no left unchecked is not proven") {
  using Pair = detail::GreatestFixpoint::Pair;
  const Options options;
  detail::Monitor monitor(options, options.threads);
  // The first pair relies on the other two, which both fail.
  bool first_check = true;
  detail::GreatestFixpoint game(
      [&](Pair, std::vector<Pair>& used) {
        used = {{1, 9}, {2, 9}};
        return std::exchange(first_check, false);
      },
      monitor);
  CHECK_FALSE(game.holds({0, 9}));
  CHECK(game.proven_pairs().empty());
}

}  // namespace cpa::test
