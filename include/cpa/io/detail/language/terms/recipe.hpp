#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include <cpa/io/detail/language/terms/enclosure.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail::language {

/// How a real number is made from fractions. Its operands are earlier recipes of the same list.
struct Recipe {
  enum class Kind { fraction, sum, product, reciprocal, exp, ln };

  Kind kind = Kind::fraction;
  Index left = no_index;
  Index right = no_index;
  Enclosure enclosure{};     ///< a point if the number is known to be a fraction
  long bits = 0;             ///< the precision with which that was worked out
  bool is_examined = false;  ///< whether we have tried to show that it is a fraction
};

/// `root` and what it is made from, operands first, without all that `is_done`.
template <class IsDone>
std::set<Index> ingredients(const std::vector<Recipe>& recipes, Index root, const IsDone& is_done) {
  std::set<Index> found;
  for (std::vector<Index> waiting{root}; !waiting.empty();) {
    const Index next = waiting.back();
    waiting.pop_back();
    if (next == no_index || is_done(next) || !found.insert(next).second) continue;
    waiting.insert(waiting.end(), {recipes[next].left, recipes[next].right});
  }
  return found;
}

/// From the enclosures of the operands. That of a divisor, or of the argument of ln, must lack 0.
inline Enclosure enclosure_of(const Recipe& recipe, const std::vector<Recipe>& recipes, long bits) {
  using Kind = Recipe::Kind;
  const auto outwards = [&](const Rational& low, const Rational& high) {
    return Enclosure{limited(shortened(low, bits, false)), limited(shortened(high, bits, true))};
  };
  const Enclosure& a = recipes[recipe.left].enclosure;
  if (recipe.kind == Kind::reciprocal) return outwards(1 / a.high, 1 / a.low);
  if (recipe.kind == Kind::exp || recipe.kind == Kind::ln) {
    const auto bound = recipe.kind == Kind::exp ? exp_bound : ln_bound;
    return outwards(bound(a.low, bits, false), bound(a.high, bits, true));
  }
  const Enclosure& b = recipes[recipe.right].enclosure;
  if (recipe.kind == Kind::sum) return outwards(a.low + b.low, a.high + b.high);
  const auto [low, high] =
      std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
  return outwards(low, high);
}

}  // namespace cpa::detail::language
