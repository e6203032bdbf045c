#pragma once

#include <algorithm>
#include <cstddef>
#include <future>
#include <vector>

#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// Calls `work(range)` on consecutive parts of 0, ..., count - 1, on several threads if that pays.
/// If no thread can be started, the caller's does the work.
template <class Work>
void in_parallel(Index count, unsigned threads, const Work& work) {
  constexpr Index least_share = 4096;
  const Index parts = std::clamp<Index>(count / least_share, 1, threads);
  const auto part = [&](std::size_t i) {
    return IdRange<>(static_cast<Index>(i * count / parts),
                     static_cast<Index>((i + 1) * count / parts));
  };
  std::vector<std::future<void>> others;
  for (Index i = 1; i < parts; ++i) {
    others.push_back(
        std::async(std::launch::async | std::launch::deferred, [&, i] { work(part(i)); }));
  }
  work(part(0));
  for (auto& other : others) other.get();
}

}  // namespace cpa::detail
