#pragma once

// The language's doubles, without their rounding: fractions, irrational numbers, and the results of
// a division by zero. An irrational number keeps its recipe, so that a comparison or a floor can
// narrow its bounds until they decide. Where they never would, `Identities` may.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/terms/identities.hpp>

namespace cpa::detail::language {

struct Real {
  /// What is called irrational may yet turn out to be a fraction.
  enum class Kind : unsigned char { fraction, irrational, infinite, not_a_number };

  Rational value{};  ///< of a fraction, or the sign of an infinity
  Kind kind = Kind::fraction;
  Index recipe = no_index;

  [[nodiscard]] bool is_fraction() const { return kind == Kind::fraction; }
  [[nodiscard]] bool is_finite() const { return kind <= Kind::irrational; }
  [[nodiscard]] bool is_infinite() const { return kind == Kind::infinite; }
  [[nodiscard]] bool is_nan() const { return kind == Kind::not_a_number; }
};

/// Arithmetic that treats infinity and NaN as Java does, except that 0 has no sign. Faults are
/// thrown as `InvalidArgument`. A recipe is stored once, so its bounds serve every state.
class Reals {
 public:
  /// May end the life of all irrational numbers so far.
  void tidy() {
    if (recipes_.size() > most_recipes) *this = {};
  }

  Real sum(const Real& a, const Real& b) {
    if (a.is_fraction() && b.is_fraction()) return {limited(a.value + b.value)};
    if (a.is_finite() && b.is_finite()) return made(Kind::sum, recipe_of(a), recipe_of(b));
    if (a.is_finite() || b.is_finite()) return a.is_finite() ? b : a;
    return a.is_nan() || b.is_nan() || a.value != b.value ? nan() : a;
  }

  Real product(const Real& a, const Real& b) {
    if (a.is_fraction() && b.is_fraction()) return {limited(a.value * b.value)};
    if (a.is_finite() && b.is_finite()) return made(Kind::product, recipe_of(a), recipe_of(b));
    const int its_sign = a.is_nan() || b.is_nan() ? 0 : sign(a) * sign(b);
    return its_sign == 0 ? nan() : infinity(its_sign);
  }

  Real opposite(const Real& a) { return a.is_fraction() ? Real{-a.value} : product(a, {-1}); }

  Real reciprocal(const Real& a) {
    if (!a.is_finite()) return a.is_nan() ? a : Real();
    if (sign(a) == 0) return infinity(1);
    return a.is_fraction() ? Real{1 / a.value} : made(Kind::reciprocal, a.recipe);
  }

  /// -1, 0 or 1, as a is less than b, equal, or neither. So NaN is only ever unequal.
  int order(const Real& a, const Real& b) {
    if (a.is_fraction() && b.is_fraction()) return a.value < b.value ? -1 : int{a.value != b.value};
    if (a.is_nan() || b.is_nan()) return 1;
    if (a.kind == b.kind && a.recipe == b.recipe && a.value == b.value) return 0;
    return sign(sum(a, opposite(b)));
  }

  Real extreme(const Real& a, const Real& b, bool greatest) {
    if (a.is_nan() || b.is_nan()) return nan();
    return (order(a, b) < 0) == greatest ? b : a;
  }

  Real power(const Real& base, const Real& exponent) {
    if (base.is_fraction() && exponent.is_fraction()) {
      if (auto exact = rational_power(base.value, exponent.value)) return {std::move(*exact)};
    }
    if (exponent.is_nan()) return nan();
    if (sign(exponent) == 0) return {1};
    if (base.is_nan()) return nan();
    if (sign(base) >= 0) return exp(product(exponent, ln(base)));
    Real size = power(opposite(base), exponent);
    if (exponent.is_infinite()) return size;
    const Rational whole = floor(exponent);
    if (order(exponent, {whole}) != 0) return base.is_infinite() ? size : nan();
    return (whole / 2).denominator() == 1 ? size : opposite(size);
  }

  Real logarithm(const Real& x, const Real& base) {
    if (x.is_fraction() && base.is_fraction()) {
      if (auto exact = rational_logarithm(x.value, base.value)) return {std::move(*exact)};
    }
    return product(ln(x), reciprocal(ln(base)));
  }

  /// Of a finite number.
  Rational floor(const Real& a) {
    if (a.is_fraction()) return a.value.floor();
    return decided(a.recipe, [](const Rational& x) { return x.floor(); });
  }

  /// The value of an irrational number, if it turns out to be a fraction.
  std::optional<Rational> as_fraction(Index id) {
    Recipe& recipe = recipes_[id];
    if (!std::exchange(recipe.is_examined, true)) {
      if (const auto value = identities_.as_fraction(recipes_, id))
        recipe.enclosure = {*value, *value};
    }
    if (recipe.enclosure.low != recipe.enclosure.high) return std::nullopt;
    return recipe.enclosure.low;
  }

  /// Of an irrational number.
  Rational rounded(Index id) { return decided(id, with_53_bits); }

 private:
  using Kind = Recipe::Kind;

  static constexpr std::size_t most_recipes = std::size_t{1} << 17U;
  static constexpr long first_bits = 128;
  static constexpr long last_bits = 8192;

  static Real nan() { return {0, Real::Kind::not_a_number}; }
  static Real infinity(int its_sign) { return {its_sign, Real::Kind::infinite}; }

  /// Afterwards the enclosure of a number other than 0 lacks 0.
  int sign(const Real& a) {
    if (a.kind != Real::Kind::irrational) return a.value.sign();
    return decided(a.recipe, [](const Rational& x) { return Rational(x.sign()); }).sign();
  }

  Real ln(const Real& a) {
    if (a.is_nan() || sign(a) < 0) return nan();
    if (a.is_infinite()) return a;
    if (sign(a) == 0) return infinity(-1);
    if (a.is_fraction() && a.value == 1) return {};
    const Index id = recipe_of(a);
    if (recipes_[id].kind == Kind::exp) return {0, Real::Kind::irrational, recipes_[id].left};
    return made(Kind::ln, id);
  }

  Real exp(const Real& a) {
    if (a.is_finite()) return made(Kind::exp, recipe_of(a));
    return a.value.sign() < 0 ? Real() : a;
  }

  Index recipe_of(const Real& a) {
    if (!a.is_fraction()) return a.recipe;
    const auto [id, added] = table_.insert(a.value.hash(), [&](Index known) {
      return recipes_[known].kind == Kind::fraction && recipes_[known].enclosure.low == a.value;
    });
    if (added) recipes_.push_back({.enclosure = {a.value, a.value}, .bits = last_bits});
    return id;
  }

  Real made(Kind kind, Index left, Index right = no_index) {
    Recipe recipe{kind, std::min(left, right), std::max(left, right), {}, first_bits};
    const std::uint64_t hash =
        hash_combine(hash_combine(static_cast<std::uint64_t>(kind), recipe.left), recipe.right);
    const auto matches = [&](Index known) {
      const Recipe& other = recipes_[known];
      return other.kind == kind && other.left == recipe.left && other.right == recipe.right;
    };
    Index id = table_.find(hash, matches);
    if (id == no_index) {
      recipe.enclosure = enclosure_of(recipe, recipes_, first_bits);  // first, since it may throw
      id = table_.insert(hash, matches).first;
      recipes_.push_back(std::move(recipe));
    }
    return {0, Real::Kind::irrational, id};
  }

  void narrow(Index root, long bits) {
    const auto is_done = [&](Index id) { return recipes_[id].bits >= bits; };
    for (const Index id : ingredients(recipes_, root, is_done)) {
      const Enclosure finer = enclosure_of(recipes_[id], recipes_, bits);
      Enclosure& known = recipes_[id].enclosure;
      known = {std::max(known.low, finer.low), std::min(known.high, finer.high)};
      recipes_[id].bits = bits;
    }
  }

  /// The value of a monotone function with steps.
  Rational decided(Index id, Rational (*function)(const Rational&)) {
    for (long bits = first_bits; bits <= last_bits; bits *= 4) {
      if (bits > first_bits) {
        if (const auto value = as_fraction(id)) return function(*value);
        narrow(id, bits);
      }
      Rational result = function(recipes_[id].enclosure.low);
      if (result == function(recipes_[id].enclosure.high)) return result;
    }
    throw InvalidArgument(
        "irrational numbers agree in 8192 bits, but are not known to be equal (write it without "
        "roots and logarithms, or add a margin such as 1e-9)");
  }

  std::vector<Recipe> recipes_;
  IdTable table_;
  Identities identities_;
};

}  // namespace cpa::detail::language
