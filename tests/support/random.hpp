#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/support/hash.hpp>

namespace cpa::test {

/// Gives the same draws for a seed with every standard library, which <random> does not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : seed_(seed) {}

  std::uint64_t bits() { return detail::hash_combine(seed_, draws_++); }
  std::uint32_t below(std::size_t count) { return static_cast<std::uint32_t>(bits() % count); }
  int between(int low, int high) {
    return low + static_cast<int>(below(static_cast<std::size_t>(high - low) + 1));
  }
  bool one_in(std::size_t count) { return below(count) == 0; }

  template <class Item>
  const Item& pick(const std::vector<Item>& items) {
    return items[below(items.size())];
  }
  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
};

}  // namespace cpa::test
