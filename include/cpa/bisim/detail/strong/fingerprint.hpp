#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include <cpa/model/detail/transition_table.hpp>
#include <cpa/number/detail/residue.hpp>

// Fingerprints of signatures without rational arithmetic. Modulo a prime, a distribution over
// blocks is the sum of probability times the block's random weight, so branches need no sorting and
// no merging. Equal signatures have equal fingerprints for certain. The converse is only likely.

namespace cpa::detail {

using Fingerprint = Residue<1>;

/// Mixes a number that is random already with another, for the price of one multiplication.
inline std::uint64_t folded_product(std::uint64_t a, std::uint64_t b) {
  const DoubleWord product = DoubleWord{a ^ 0xbf58476d1ce4e5b9U} * (b ^ 0x94d049bb133111ebU);
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

class Fingerprints {
 public:
  /// Learns the values that are new in the pool. False if one has no residue.
  template <Scalar Number>
  bool learn(const ValuePool<Number>& values) {
    while (residues_.size() < values.size()) {
      const auto next = Fingerprint::of(convert<Rational>(values[size_of(residues_)]));
      if (!next) return false;
      residues_.push_back(*next);
    }
    return true;
  }

  [[nodiscard]] Fingerprint residue(ValueId value) const { return residues_[value]; }
  /// With weights of 31 bits, a sum needs reducing only once.
  static std::uint64_t weight(Index block) { return scramble(std::uint64_t{block} + 1) >> 33U; }

  template <class BlockOf>
  [[nodiscard]] std::uint64_t of_choice(ActionId action, CostId cost,
                                        std::span<const StoredBranch> branches,
                                        const BlockOf& block_of) const {
    const std::uint64_t kind = std::uint64_t{action} << 32U | cost;
    if (branches.size() == 1) return folded_product(weight(block_of(branches[0].target)), kind);
    DoubleWord sum = 0;
    for (const StoredBranch branch : branches) {
      sum += DoubleWord{residues_[branch.probability].value} * weight(block_of(branch.target));
    }
    return folded_product(Fingerprint(sum).value, kind);
  }

  /// Of the set of the choices' fingerprints.
  static std::uint64_t of_set(std::span<std::uint64_t> choices) {
    constexpr std::size_t few = 8;
    if (choices.size() > few) {
      std::sort(choices.begin(), choices.end());
      return std::accumulate(choices.begin(), std::unique(choices.begin(), choices.end()),
                             std::uint64_t{0});
    }
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      bool is_new = true;
      for (std::size_t j = 0; j < i; ++j) is_new &= choices[j] != choices[i];
      sum += is_new ? choices[i] : 0;
    }
    return sum;
  }

 private:
  std::vector<Fingerprint> residues_;  // by ValueId
};

}  // namespace cpa::detail
