#pragma once

#include <cstddef>
#include <cstdint>

namespace cpa {

/// What a reader accepts, so that a small or damaged file cannot ask for all of the memory.
struct ReadLimits {
  /// Bytes in a line.
  std::size_t line_length = std::size_t{1} << 30U;
  /// States beyond those that the transitions in the file can account for.
  std::size_t isolated_states = 10'000'000;
  /// A compressed file may unpack to `unpacked_size` bytes, or to `unpacked_ratio` times its own
  /// size if that is more.
  std::uint64_t unpacked_size = std::uint64_t{64} << 20U;
  std::uint64_t unpacked_ratio = 200;
  /// Bytes in a file that is not read piece by piece, such as JSON.
  std::size_t document_size = std::size_t{1} << 30U;
  /// Levels of nesting in JSON.
  std::size_t json_depth = 100;
  /// States that a PRISM program reaches. The branches of one state, and the steps of the search
  /// for initial states, are limited in proportion.
  std::size_t states = 100'000'000;
};

}  // namespace cpa
