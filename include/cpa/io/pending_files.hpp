#pragma once

#include <exception>
#include <functional>
#include <string>
#include <utility>

#include <cpa/io/detail/stream/replacement.hpp>
#include <cpa/io/error.hpp>

namespace cpa {

class PendingFiles;

namespace detail {
inline void add_pending(PendingFiles& pending, Replacements replacements);
}

/// Outputs that take their places all together or not at all. `write` and `write_file` prepare them
/// beside those places, and without `commit` they are removed again. A pipe or a device cannot
/// wait, and is written at once.
class PendingFiles {
 public:
  PendingFiles() = default;
  PendingFiles(const PendingFiles&) = delete;
  PendingFiles& operator=(const PendingFiles&) = delete;
  ~PendingFiles() = default;

  /// Puts the files in place, removes the stale siblings of the models among them, and then calls
  /// `last_step`, which may report the result. If any of that throws, all files are as they were.
  /// Either way, nothing is pending afterwards.
  void commit(const std::function<void()>& last_step = {}) {
    detail::Replacements all = std::exchange(replacements_, {});
    try {
      for (auto& one : all) one.make(!last_step && &one == &all.back());
      if (last_step) last_step();
    } catch (...) {
      std::string damage;
      all.reverse();
      for (auto& one : all) damage += one.undo();
      if (!damage.empty()) rethrow_with(damage);
      throw;
    }
    for (auto& one : all) one.settle();
    for (const auto& one : all) {
      if (one.announce) one.announce();
    }
  }

  /// Removes the prepared files, as the destructor does.
  void discard() { replacements_.clear(); }

 private:
  friend void detail::add_pending(PendingFiles& pending, detail::Replacements replacements);

  [[noreturn]] static void rethrow_with(const std::string& damage) {
    try {
      throw;
    } catch (const std::exception& error) {
      throw IoError(error.what() + damage);
    }
  }

  detail::Replacements replacements_;
};

inline void detail::add_pending(PendingFiles& pending, Replacements replacements) {
  if (!replacements.empty())
    pending.replacements_.splice(pending.replacements_.end(), replacements);
}

}  // namespace cpa
