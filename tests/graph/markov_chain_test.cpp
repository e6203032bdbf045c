#include <vector>

#include <cpa/graph/markov_chain.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("the gambler's ruin lasts i (n - i) rounds") {
  constexpr detail::Index n = 40;
  std::vector<detail::SparseVector<Rational>> chain(n + 1);
  std::vector<Rational> one_round(n + 1);
  for (detail::Index i = 1; i < n; ++i) {
    chain[i] = {{i - 1, {1, 2}}, {i + 1, {1, 2}}};
    one_round[i] = 1;
  }
  detail::Monitor monitor;
  const std::vector<Rational> rounds_left = expected_total(chain, one_round, monitor);
  for (detail::Index i = 0; i <= n; ++i) CHECK(rounds_left[i] == i * (n - i));
}

}  // namespace cpa::test
