#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/model/ids.hpp>
#include <cpa/number/scalar.hpp>

namespace cpa {

/// One state of a distribution's support.
template <Scalar Number = Rational>
struct Branch {
  StateId target = 0;
  Number probability{};
  friend bool operator==(const Branch&, const Branch&) = default;
};

namespace detail {

/// Sorts by target, adds up repeated targets and drops zeros.
template <Scalar Number>
void merge_branches(std::vector<Branch<Number>>& branches) {
  std::sort(branches.begin(), branches.end(),
            [](const auto& a, const auto& b) { return a.target < b.target; });
  std::size_t kept = 0;
  for (std::size_t i = 0; i < branches.size(); ++i) {
    if (kept > 0 && branches[kept - 1].target == branches[i].target) {
      branches[kept - 1].probability += branches[i].probability;
    } else if (branches[i].probability != Number(0)) {
      std::swap(branches[kept++], branches[i]);
    }
  }
  branches.resize(kept);
}

}  // namespace detail

/// A probability distribution over states: a range of branches with distinct, ascending targets
/// and positive probabilities that sum to 1.
template <Scalar Number = Rational>
class Distribution {
 public:
  /// Adds up repeated targets and drops zeros. Throws `InvalidArgument` if a probability is
  /// negative or the sum is not 1.
  explicit Distribution(std::vector<Branch<Number>> branches) : branches_(std::move(branches)) {
    Number sum(0);
    for (const auto& branch : branches_) {
      if (branch.probability < Number(0)) {
        throw InvalidArgument("the probability " + to_string(branch.probability) + " is negative");
      }
      sum += branch.probability;
    }
    if (!detail::same(sum, Number(1))) {
      throw InvalidArgument("the probabilities sum to " + to_string(sum) + ", not 1");
    }
    detail::merge_branches(branches_);
  }
  Distribution(std::initializer_list<Branch<Number>> branches)
      : Distribution(std::vector<Branch<Number>>(branches)) {}

  /// The distribution that is sure of one state.
  static Distribution dirac(StateId state) { return {Branch<Number>{state, Number(1)}}; }

  /// The probability of `state`, which is 0 outside the support.
  [[nodiscard]] Number probability(StateId state) const {
    const auto found = std::partition_point(
        begin(), end(), [&](const auto& branch) { return branch.target < state; });
    return found != end() && found->target == state ? found->probability : Number(0);
  }

  /// The image under a map of states, such as the one into a quotient.
  template <class Map>
  [[nodiscard]] Distribution mapped(const Map& map) const {
    Distribution image = *this;
    for (auto& branch : image.branches_) branch.target = map(branch.target);
    detail::merge_branches(image.branches_);
    return image;
  }

  [[nodiscard]] auto begin() const { return branches_.begin(); }
  [[nodiscard]] auto end() const { return branches_.end(); }
  [[nodiscard]] std::size_t size() const { return branches_.size(); }
  const Branch<Number>& operator[](std::size_t position) const { return branches_[position]; }
  friend bool operator==(const Distribution&, const Distribution&) = default;

 private:
  std::vector<Branch<Number>> branches_;
};

}  // namespace cpa
