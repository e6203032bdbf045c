#pragma once

// Shows that a number made with roots and logarithms is a fraction, as the square of a root is.
// Bounds alone can never show that.
//
// The number is written as a quotient of polynomials in atoms: roots of primes, logarithms of
// primes, and whatever else cannot be taken apart. Each step is an identity, so an answer is
// proven; but some fractions are missed.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/terms/recipe.hpp>

namespace cpa::detail::language {

class Identities {
 public:
  /// `recipes` may grow between calls.
  std::optional<Rational> as_fraction(const std::vector<Recipe>& recipes, Index root) {
    const auto is_known = [&](Index id) { return forms_.contains(id); };
    for (const Index id : ingredients(recipes, root, is_known)) {
      try {
        forms_[id] = form_of(recipes[id]);
      } catch (const InvalidArgument&) {
        forms_[id] = {atom({Atom::Kind::recipe, id})};  // it has grown too long
      }
    }
    const auto& [top, bottom] = forms_[root];
    if (top.empty()) return 0;
    Rational ratio = top.begin()->second / bottom.begin()->second;
    const auto in_ratio = [&](const auto& a, const auto& b) {
      return a.first == b.first && a.second == ratio * b.second;
    };
    if (!std::equal(top.begin(), top.end(), bottom.begin(), bottom.end(), in_ratio)) return {};
    return ratio;
  }

 private:
  struct Atom {
    /// A "prime" may also be an integer whose factors are too large to find.
    enum class Kind { prime, ln_of_prime, recipe, ln_of_recipe, exp_of_recipe, exp_of_monomial };
    Kind kind;
    Rational key;

    friend std::strong_ordering operator<=>(const Atom&, const Atom&) = default;
  };
  /// Atoms with their exponents, which are not 0. Those of primes are between 0 and 1, and only
  /// atoms that are surely positive have exponents that are not whole.
  using Monomial = std::map<Atom, Rational>;
  /// Monomials with their coefficients, which are not 0.
  using Polynomial = std::map<Monomial, Rational>;
  struct Form {
    Polynomial top{};
    Polynomial bottom = constant(1);
  };

  static constexpr std::size_t most_monomials = 256;
  static constexpr int most_factors = 16;

  static Polynomial constant(const Rational& value) {
    Polynomial result;
    add(result, Monomial(), value);
    return result;
  }
  static Polynomial atom(const Atom& base, const Rational& exponent = 1) {
    return single({{base, exponent}}, 1);
  }

  template <class Key>
  static void add(std::map<Key, Rational>& all, const Key& key, const Rational& amount) {
    Rational& total = all[key];
    total = limited(total + amount);
    if (total == 0) all.erase(key);
    if (all.size() > most_monomials) refuse_length();
  }

  /// Moves the whole powers of primes to the coefficient.
  static Polynomial single(const Monomial& factors, Rational coefficient) {
    Monomial rest;
    for (const auto& [base, exponent] : factors) {
      const Rational whole = base.kind == Atom::Kind::prime ? exponent.floor() : 0;
      const std::optional<Rational> power = rational_power(base.key, whole);
      if (!power) refuse_length();
      coefficient = limited(coefficient * *power);
      add(rest, base, exponent - whole);
    }
    return {{rest, coefficient}};
  }

  static Polynomial sum(Polynomial a, const Polynomial& b) {
    for (const auto& [monomial, coefficient] : b) add(a, monomial, coefficient);
    return a;
  }

  static Polynomial product(const Polynomial& a, const Polynomial& b) {
    Polynomial result;
    for (const auto& [left, x] : a) {
      for (const auto& [right, y] : b) {
        Monomial both = left;
        for (const auto& [base, exponent] : right) add(both, base, exponent);
        result = sum(std::move(result), single(both, x * y));
      }
    }
    return result;
  }
  static Form product(const Form& a, const Form& b) {
    return {product(a.top, b.top), product(a.bottom, b.bottom)};
  }

  /// Of a number that is not 0.
  static Form reciprocal(const Form& a) {
    if (a.top.size() > 1) return {a.bottom, a.top};
    Monomial inverse = a.top.begin()->first;
    for (auto& factor : inverse) factor.second = -factor.second;
    return {product(a.bottom, single(inverse, 1 / a.top.begin()->second))};
  }

  static Monomial ln_of_prime(const Rational& prime) {
    return {{{Atom::Kind::ln_of_prime, prime}, 1}};
  }

  /// Adds `times` the logarithm of a positive integer.
  static void add_ln(Polynomial& total, const Rational& whole, int times) {
    constexpr unsigned long greatest_factor = 1UL << 16U;  // enough for every int
    BigInteger rest;
    mpz_set(rest.get(), mpq_numref(Gmp::View(whole).get()));
    for (unsigned long p = 2; p < greatest_factor && mpz_cmp_ui(rest.get(), p * p) >= 0; ++p) {
      if (mpz_divisible_ui_p(rest.get(), p) == 0) continue;
      const mp_bitcnt_t count = mpz_remove(rest.get(), rest.get(), BigInteger(p).get());
      add(total, ln_of_prime(p), times * Rational(count));
    }
    const Rational last = Gmp::fraction(rest.get(), BigInteger(1).get());
    if (last != 1) add(total, ln_of_prime(last), times);
  }

  Polynomial ln(Index operand) {
    const auto& [top, bottom] = forms_[operand];
    const auto& [factors, coefficient] = *top.begin();
    const auto is_root = [](const auto& factor) { return factor.first.kind == Atom::Kind::prime; };
    if (top.size() > 1 || bottom != constant(1) ||
        !std::all_of(factors.begin(), factors.end(), is_root)) {
      return atom({Atom::Kind::ln_of_recipe, operand});
    }
    Polynomial total;
    add_ln(total, coefficient.numerator(), 1);
    add_ln(total, coefficient.denominator(), -1);
    for (const auto& [base, exponent] : factors) add(total, ln_of_prime(base.key), exponent);
    return total;
  }

  Form exp(const Monomial& monomial, const Rational& times) {
    if (monomial.size() == 1 && monomial.begin()->second == 1) {
      const auto& [kind, key] = monomial.begin()->first;
      if (kind == Atom::Kind::ln_of_prime) return {atom({Atom::Kind::prime, key}, times)};
      if (kind == Atom::Kind::ln_of_recipe && times == times.floor() &&
          abs(times) <= most_factors) {
        const Form& base = forms_[static_cast<Index>(to_int(key))];
        Form power = base;
        for (Int i = 1; i < to_int(abs(times)); ++i) power = product(power, base);
        return times.sign() > 0 ? power : reciprocal(power);
      }
    }
    const Index id = exponents_.try_emplace(monomial, size_of(exponents_)).first->second;
    return {atom({Atom::Kind::exp_of_monomial, id}, times)};
  }

  Form form_of(const Recipe& recipe) {
    using Kind = Recipe::Kind;
    if (recipe.kind == Kind::fraction) return {constant(recipe.enclosure.low)};
    if (recipe.kind == Kind::ln) return {ln(recipe.left)};
    const Form& a = forms_[recipe.left];
    if (recipe.kind == Kind::reciprocal) return reciprocal(a);
    if (recipe.kind == Kind::exp) {
      if (a.bottom != constant(1)) return {atom({Atom::Kind::exp_of_recipe, recipe.left})};
      Form power{constant(1)};
      for (const auto& [monomial, times] : a.top) power = product(power, exp(monomial, times));
      return power;
    }
    const Form& b = forms_[recipe.right];
    if (recipe.kind == Kind::product) return product(a, b);
    if (a.bottom == b.bottom) return {sum(a.top, b.top), a.bottom};
    return {sum(product(a.top, b.bottom), product(b.top, a.bottom)), product(a.bottom, b.bottom)};
  }

  std::map<Index, Form> forms_;          // by recipe
  std::map<Monomial, Index> exponents_;  // the keys of their atoms
};

}  // namespace cpa::detail::language
