#pragma once

// Whole text files, such as certificates, with the care that models get.

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/stream/output_file.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/limits.hpp>
#include <cpa/io/pending_files.hpp>

namespace cpa {

/// The text of a file as UTF-8, unpacked if it is compressed. "-" is standard input.
inline std::string read_file(const std::filesystem::path& path, const ReadLimits& limits = {}) {
  detail::Input input(detail::file_source(path), limits, {});
  std::string text = detail::read_all(input.text(), input.name(), limits.document_size);
  if (text.starts_with(detail::utf8_mark)) text.erase(0, detail::utf8_mark.size());
  return text;
}

/// Prepares a file, which `pending.commit()` puts in place, or throws `IoError`. An extension such
/// as .gz compresses it. "-" is standard output.
inline void write_file(const std::filesystem::path& path, std::string_view text,
                       PendingFiles& pending) {
  detail::Replacements prepared;
  detail::OutputFile(path, prepared)
      .fill([&](const detail::Sink& sink) { sink(text); }, detail::compression_of_name(path), {});
  detail::add_pending(pending, std::move(prepared));
}

/// Replaces the file at once, or leaves it as it was.
inline void write_file(const std::filesystem::path& path, std::string_view text) {
  PendingFiles pending;
  write_file(path, text, pending);
  pending.commit();
}

}  // namespace cpa
