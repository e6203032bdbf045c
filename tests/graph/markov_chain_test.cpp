#include <cmath>
#include <set>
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

TEST_CASE("a rough solution is close on a chain that mixes fast and is seldom left") {
  constexpr detail::Index n = 601;
  std::vector<detail::SparseVector<double>> chain(n);
  for (detail::Index i = 0; i < n; ++i) {
    for (const detail::Index next : std::set{(i + 1) % n, (7 * i + 3) % n, (31 * i + 5) % n}) {
      chain[i].push_back({next, 0});
    }
    for (auto& entry : chain[i])
      entry.value = (i == 0 ? 0.5 : 1) / static_cast<double>(chain[i].size());
  }
  detail::Monitor eliminating;
  detail::Monitor iterating;
  const std::vector<double> steps(n, 1);
  const auto exact = detail::expected_total(chain, steps, eliminating);
  const auto rough = detail::expected_total<double, detail::solve_roughly>(chain, steps, iterating);
  for (detail::Index i = 0; i < n; ++i) REQUIRE(std::abs(rough[i] / exact[i] - 1) < 1e-9);
  CHECK(iterating.work() < eliminating.work());
}

}  // namespace cpa::test
