#include <vector>

#include <cpa/bisim/detail/weak/kept_answers.hpp>
#include <cpa/model/partition.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("a kept answer counts only while its ends have the challenge's mass in each block") {
  const detail::Blocks blocks{Partition(std::vector<BlockId>{0, 1, 1, 2})};
  detail::KeptAnswers<Rational> kept(blocks);
  kept.keep(0, 7, detail::Answer<Rational>{{{1, 1, {1, 4}}, {1, 2, {1, 4}}, {1, 3, {1, 2}}}}, 4);
  detail::Monitor monitor;
  const auto towards = [](const Rational& first) {
    return detail::Challenge<Rational>{.targets = {{{1, first}}, {{2, 1 - first}}}};
  };
  CHECK(kept.answers(0, 7, towards({1, 2}), monitor));
  CHECK_FALSE(kept.answers(0, 7, towards({1, 4}), monitor));
  CHECK_FALSE(kept.answers(0, 7, {.targets = {{{1, 1}}}}, monitor));
  CHECK_FALSE(kept.answers(0, 8, towards({1, 2}), monitor));
}

}  // namespace cpa::test
