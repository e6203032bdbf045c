#pragma once

// <cpa/io.hpp> behind plain functions, so that only files.cpp pays for compiling it.

#include <filesystem>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/error.hpp>
#include <cpa/io/options.hpp>
#include <cpa/io/pending_files.hpp>
#include <cpa/model/automaton.hpp>

#include "io/behaviour.hpp"
#include "io/scratch.hpp"
#include "support/catch.hpp"

namespace cpa::test {

Automaton<> load(const std::filesystem::path& path, const ReadOptions& options = {});
Automaton<> load_stream(std::istream& in);
/// Messages call the bytes "m".
Automaton<> parsed(std::string_view bytes, const ReadOptions& options = {});
void save(const Automaton<>& model, const std::filesystem::path& path,
          const WriteOptions& options = {});
void prepare(const Automaton<>& model, const std::filesystem::path& path, PendingFiles& pending,
             const WriteOptions& options = {});
std::string written(const Automaton<>& model, const WriteOptions& options = {});
/// Reads as doubles, and writes as `.cpa`.
std::string through_doubles(std::string_view bytes);

std::string load_text(const std::filesystem::path& path, const ReadLimits& limits = {});
void save_text(const std::filesystem::path& path, std::string_view text);
void prepare_text(const std::filesystem::path& path, std::string_view text, PendingFiles& pending);
std::string compact_json(std::string_view text);

/// The members of a tar archive, to take apart and put together.
using Members = std::vector<std::pair<std::string, std::string>>;
Members members_of(std::string_view archive);
std::string tar_of(const Members& members);

inline std::string meaning(std::string_view bytes, const ReadOptions& options = {}) {
  return behaviour(parsed(bytes, options));
}

/// Each text must be refused with a `ParseError` that says what stands beside it.
void check_refused(const std::vector<std::pair<std::string, std::string>>& cases);

/// The notices that reading gives, one a line.
std::string notices(std::string_view bytes, ReadOptions options = {});
/// The same for writing the model of this text.
std::string notices_of_writing(std::string_view text, WriteOptions options);

/// Collects notices, one a line.
struct Heard {
  std::string text;
  Notice listener() {
    return [this](const std::string& message) { text += message + '\n'; };
  }
};

}  // namespace cpa::test
