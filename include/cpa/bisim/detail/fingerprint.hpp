#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <cpa/model/detail/transition_table.hpp>

// Fingerprints of signatures without rational arithmetic. Modulo a prime, a distribution over
// blocks is the sum of probability times the block's random weight, so branches need no sorting and
// no merging. Equal signatures have equal fingerprints for certain. The converse is only likely.

namespace cpa::detail {

inline constexpr std::uint64_t fingerprint_prime = (std::uint64_t{1} << 61U) - 1;

/// (a * b + c) modulo the prime, for arguments of at most 61 bits.
inline std::uint64_t multiply_add(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = Wide{a} * b;
  std::uint64_t sum = (static_cast<std::uint64_t>(product) & fingerprint_prime) +
                      static_cast<std::uint64_t>(product >> 61U) + c;
  sum = (sum & fingerprint_prime) + (sum >> 61U);
  return sum >= fingerprint_prime ? sum - fingerprint_prime : sum;
}

/// Nothing if the prime divides the denominator.
inline std::optional<std::uint64_t> residue(const Rational& value) {
  const auto reduce = [](const Rational& integer) -> std::uint64_t {
    const Rational prime = fingerprint_prime;
    return std::stoull((integer - (integer / prime).floor() * prime).to_string());
  };
  std::uint64_t result = reduce(value.numerator());
  std::uint64_t power = reduce(value.denominator());
  if (power == 0) return std::nullopt;
  if (power == 1) return result;
  for (std::uint64_t exponent = fingerprint_prime - 2; exponent > 0; exponent >>= 1U) {  // Fermat
    if ((exponent & 1U) != 0) result = multiply_add(result, power, 0);
    power = multiply_add(power, power, 0);
  }
  return result;
}

class Fingerprints {
 public:
  /// Learns the values that are new in the pool. False if one has no residue.
  template <Scalar Number>
  bool learn(const ValuePool<Number>& values) {
    while (residues_.size() < values.size()) {
      const auto next = residue(convert<Rational>(values[size_of(residues_)]));
      if (!next) return false;
      residues_.push_back(*next);
    }
    return true;
  }

  template <class BlockOf>
  [[nodiscard]] std::uint64_t of_choice(ActionId action, CostId cost,
                                        std::span<const StoredBranch> branches,
                                        const BlockOf& block_of) const {
    std::uint64_t sum = 0;
    for (const StoredBranch branch : branches) {
      const std::uint64_t weight = scramble(std::uint64_t{block_of(branch.target)} + 1) >> 3U;
      sum = multiply_add(residues_[branch.probability], weight, sum);
    }
    return hash_combine(std::uint64_t{action} << 32U | cost, sum);
  }

  /// Of the set of the choices' fingerprints.
  static std::uint64_t of_set(std::vector<std::uint64_t>& choices) {
    if (choices.size() > 2) std::sort(choices.begin(), choices.end());
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      if (i == 0 || choices[i] != choices[i - 1]) sum += choices[i];
    }
    return sum;
  }

 private:
  std::vector<std::uint64_t> residues_;  // by ValueId
};

}  // namespace cpa::detail
