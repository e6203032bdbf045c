#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/number/detail/big_integer.hpp>
#include <cpa/number/detail/residue.hpp>
#include <cpa/number/detail/sparse_lu.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// Solves a regular rational system by p-adic lifting (Dixon, Numerische Mathematik 40, 1982).
///
/// Elimination in rationals spends its time on the divisors of long intermediate fractions. Here
/// the matrix is factorised once modulo a prime p. Each solve with those factors gives one more
/// digit of the solution in base p, and fractions are recovered from twice as many digits as they
/// have. A candidate counts only once it satisfies the system exactly.
class PadicSolver {
 public:
  using Modular = Residue<31>;

  PadicSolver(const std::vector<SparseVector<Rational>>& rows, Monitor& monitor)
      : monitor_(&monitor) {
    std::vector<SparseVector<Modular>> reduced(rows.size());
    for (const Index row : ids_below(rows.size())) {
      BigInteger& scale = row_scale_.emplace_back(1);
      for (const auto& entry : rows[row]) include_denominator(scale, entry.value);
      for (const auto& [column, value] : rows[row]) {
        entries_.push_back({row, column, scaled(value, scale)});
        const Modular residue = Modular::of(entries_.back().value.get());
        if (residue != Modular()) reduced[row].push_back({column, residue});
      }
    }
    factors_ = SparseLu<Modular>(std::move(reduced), size_of(rows), monitor);
  }

  /// False if the matrix is singular, or by bad luck is so modulo the prime.
  [[nodiscard]] bool is_usable() const { return factors_.pivots().size() == row_scale_.size(); }

  /// x with A x = `right`, or with x A = `right` if `transposed`.
  [[nodiscard]] std::vector<Rational> solve(const std::vector<Rational>& right,
                                            bool transposed) const {
    BigInteger scale(1);
    for (const Rational& value : right) include_denominator(scale, value);
    Integers integral;
    for (const Index i : ids_below(right.size())) {
      integral.push_back(scaled(right[i], scale));
      if (!transposed) multiply(integral.back(), row_scale_[i]);
    }
    Fractions x = lift(integral, transposed);
    multiply(x.denominator, scale);
    std::vector<Rational> solution;
    for (const Index i : ids_below(right.size())) {
      if (transposed) multiply(x.numerators[i], row_scale_[i]);
      solution.push_back(Gmp::fraction(x.numerators[i].get(), x.denominator.get()));
      monitor_->spend(arithmetic_effort(solution.back()));
    }
    return solution;
  }

 private:
  using Integers = std::vector<BigInteger>;
  struct Entry {
    Index row;
    Index column;
    BigInteger value;
  };
  struct Fractions {
    Integers numerators{};
    BigInteger denominator{1};
  };

  static void multiply(BigInteger& product, const BigInteger& factor) {
    mpz_mul(product.get(), product.get(), factor.get());
  }
  static void include_denominator(BigInteger& multiple, const Rational& value) {
    mpz_lcm(multiple.get(), multiple.get(), mpq_denref(Gmp::View(value).get()));
  }
  static BigInteger scaled(const Rational& value, const BigInteger& multiple) {
    const Gmp::View view(value);
    BigInteger result;
    mpz_divexact(result.get(), multiple.get(), mpq_denref(view.get()));
    mpz_mul(result.get(), result.get(), mpq_numref(view.get()));
    return result;
  }

  /// Invariant: A · `digits` + `modulus` · `rest` = `right`.
  [[nodiscard]] Fractions lift(const Integers& right, bool transposed) const {
    Integers rest = right;
    Integers digits(right.size());
    BigInteger modulus(1);
    for (std::size_t length = 1, next_try = 2;; ++length) {
      monitor_->spend(entries_.size() + right.size() * (4 + length / 12));
      std::vector<Modular> digit;
      for (const BigInteger& value : rest) digit.push_back(Modular::of(value.get()));
      digit = transposed ? factors_.solve_transposed(std::move(digit))
                         : factors_.solve(std::move(digit));
      for (const auto& [row, column, value] : entries_) {
        mpz_submul_ui(rest[transposed ? column : row].get(), value.get(),
                      digit[transposed ? row : column].value);
      }
      for (const Index i : ids_below(rest.size())) {
        mpz_divexact_ui(rest[i].get(), rest[i].get(), Modular::prime);
        mpz_addmul_ui(digits[i].get(), modulus.get(), digit[i].value);
      }
      mpz_mul_ui(modulus.get(), modulus.get(), Modular::prime);
      if (length < next_try) continue;
      next_try += 1 + next_try / 3;
      std::optional<Fractions> x = reconstruct(digits, modulus);
      if (x && satisfies(*x, right, transposed)) return std::move(*x);
    }
  }

  /// The fractions have nearly one denominator, so few of them need Euclid's algorithm.
  [[nodiscard]] std::optional<Fractions> reconstruct(const Integers& digits,
                                                     const BigInteger& modulus) const {
    const std::size_t words = mpz_size(modulus.get());
    const std::size_t half = mpz_sizeinbase(modulus.get(), 2) / 2 - 8;
    Fractions x;
    for (const BigInteger& known : digits) {
      monitor_->spend(8 + words * words / 8);
      BigInteger numerator = known;
      multiply(numerator, x.denominator);
      mpz_mod(numerator.get(), numerator.get(), modulus.get());
      const BigInteger factor = shorten(numerator, modulus, half);
      if (mpz_cmp_ui(factor.get(), 1) != 0) {
        multiply(x.denominator, factor);
        if (mpz_sizeinbase(x.denominator.get(), 2) > half) return std::nullopt;
        for (BigInteger& earlier : x.numerators) multiply(earlier, factor);
      }
      x.numerators.push_back(std::move(numerator));
    }
    return x;
  }

  /// Multiplies a residue by the least positive factor that leaves it `bits` long, and returns
  /// that.
  BigInteger shorten(BigInteger& residue, BigInteger previous, std::size_t bits) const {
    BigInteger factor(1);
    BigInteger previous_factor;
    BigInteger quotient;
    while (mpz_sizeinbase(residue.get(), 2) > bits) {
      monitor_->spend(6 + bits / 200);
      mpz_tdiv_qr(quotient.get(), previous.get(), previous.get(), residue.get());
      mpz_submul(previous_factor.get(), quotient.get(), factor.get());
      mpz_swap(previous.get(), residue.get());
      mpz_swap(previous_factor.get(), factor.get());
    }
    if (mpz_sgn(factor.get()) < 0) mpz_neg(residue.get(), residue.get());
    mpz_abs(factor.get(), factor.get());
    return factor;
  }

  [[nodiscard]] bool satisfies(const Fractions& x, Integers right, bool transposed) const {
    for (BigInteger& value : right) multiply(value, x.denominator);
    for (const auto& [row, column, value] : entries_) {
      mpz_submul(right[transposed ? column : row].get(), value.get(),
                 x.numerators[transposed ? row : column].get());
    }
    return std::all_of(right.begin(), right.end(),
                       [](const BigInteger& value) { return mpz_sgn(value.get()) == 0; });
  }

  Monitor* monitor_;
  Integers row_scale_;          // what makes each row integral
  std::vector<Entry> entries_;  // of the scaled matrix
  SparseLu<Modular> factors_;
};

}  // namespace cpa::detail
