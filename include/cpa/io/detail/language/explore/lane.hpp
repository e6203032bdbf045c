#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <stop_token>
#include <vector>

#include <cpa/io/detail/language/explore/expander.hpp>

namespace cpa::detail::language {

/// Expands a run of states, on whichever thread calls it. It touches nothing that another lane or
/// the `Recorder` writes.
struct alignas(64) Lane {
  /// An expansion ends with the state that takes it past this, so that it stays in the cache.
  static Index branches_at_a_time(Index width) {
    return std::min(1U << 14U, (1U << 18U) / width + 1);
  }

  Lane(const Program& program, std::size_t state_limit)
      : width(program.variables.packing().width()), expander(program, state_limit) {}

  void load(const PackedWord* states, Index count) {
    sources.assign(states, states + std::size_t{count} * width);
    next_word = 0;
  }
  [[nodiscard]] bool is_done() const { return next_word == sources.size(); }

  /// Expands the next few states. An error is kept until the states before it are recorded.
  void advance(const std::stop_token& stop) {
    Expansion& out = expander.expansion();
    out.clear();
    const Index enough = branches_at_a_time(width);
    try {
      while (!is_done() && out.branches.size() < enough && !stop.stop_requested()) {
        expander.expand(&sources[next_word]);
        next_word += width;
      }
    } catch (const Fault&) {
      fault = std::current_exception();
    }
    hashes.resize(out.branches.size());
    for (const Index branch : ids_below(hashes.size())) {
      hashes[branch] = PackedTable::hash(out.branches.words(branch), width);
    }
  }

  Index width;
  Expander expander;
  std::vector<PackedWord> sources;
  std::size_t next_word = 0;
  std::vector<std::uint64_t> hashes;  ///< by branch
  std::exception_ptr fault;
  std::vector<ValueId> value_image;  ///< the recorder's ids for the expander's, or `no_index`
  std::vector<CostId> cost_image;
  std::vector<CostId> state_cost_image;
};

}  // namespace cpa::detail::language
