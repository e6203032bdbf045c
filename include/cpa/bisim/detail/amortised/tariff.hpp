#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/graph/markov_chain.hpp>
#include <cpa/number/scalar.hpp>

// The numbers of the credit game. To show that a factor R is the least, the game must be played
// just below R; to show that none suffices, at a factor above all others. So an amount is a + bε
// for a symbolic ε > 0. Amounts are only added and scaled, and they compare lexicographically.

namespace cpa::detail {

/// Each term is infinitely smaller than the one before.
template <Scalar Number, std::size_t size>
struct Lexicographic {
  std::array<Number, size> terms{};

  void add(const Number& times, const Lexicographic& other) {
    for (std::size_t i = 0; i < size; ++i) {
      if (other.terms[i] != Number(0)) terms[i] += times * other.terms[i];
    }
  }
};

template <Scalar Number, std::size_t size>
bool below(const Lexicographic<Number, size>& a, const Lexicographic<Number, size>& b) {
  for (std::size_t i = 0; i < size; ++i) {
    if (!same(a.terms[i], b.terms[i])) return a.terms[i] < b.terms[i];
  }
  return false;
}

/// `expected_total`, term by term.
template <Scalar Number, std::size_t size>
std::vector<Lexicographic<Number, size>> expected_amounts(
    const std::vector<SparseVector<Number>>& chain, std::vector<Lexicographic<Number, size>> gain,
    Monitor& monitor) {
  for (std::size_t i = 0; i < size; ++i) {
    const auto is_zero = [&](const auto& amount) { return amount.terms[i] == Number(0); };
    if (std::all_of(gain.begin(), gain.end(), is_zero)) continue;
    std::vector<Number> term;
    term.reserve(gain.size());
    for (auto& amount : gain) term.push_back(std::move(amount.terms[i]));
    term = expected_total(chain, std::move(term), monitor);
    for (const Index row : ids_below(gain.size())) gain[row].terms[i] = std::move(term[row]);
  }
  return gain;
}

template <Scalar Number>
using Amount = Lexicographic<Number, 2>;

/// Nothing stands for infinity.
template <Scalar Number>
using Credit = std::optional<Amount<Number>>;

template <Scalar Number>
bool below(const Credit<Number>& a, const Credit<Number>& b) {
  return a && (!b || below(*a, *b));
}

/// What a unit of cost counts for, on either side. The factor is their ratio.
template <Scalar Number>
struct Tariff {
  Amount<Number> left;
  Amount<Number> right;

  /// The factor R, or with a `tilt` of -1 or 1, R - ε or R + ε.
  static Tariff at(const Number& factor, int tilt = 0) {
    return {{{Number(1), Number(0)}}, {{factor, Number(tilt)}}};
  }
  /// The factor 1/ε.
  static Tariff unbounded() { return {{{Number(0), Number(1)}}, {{Number(1), Number(0)}}}; }

  /// d - R·c.
  [[nodiscard]] Amount<Number> net(const Number& left_cost, const Number& right_cost) const {
    Amount<Number> amount;
    amount.add(left_cost, left);
    amount.add(-right_cost, right);
    return amount;
  }

  /// Whether a credit is within the one that is claimed; without a claim, whether it is finite.
  [[nodiscard]] bool covers(const std::optional<Number>& claimed,
                            const Credit<Number>& credit) const {
    return credit && !(claimed && below(net(*claimed, Number(0)), *credit));
  }
};

/// What is proved of a least credit.
template <Scalar Number>
struct CreditRange {
  Credit<Number> lower = Amount<Number>{};
  Credit<Number> upper{};

  [[nodiscard]] bool is_exact() const { return !below(lower, upper); }
};

}  // namespace cpa::detail
