#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <cpa/io/detail/stream/output_file.hpp>
#include <cpa/io/options.hpp>

namespace cpa::detail {

inline constexpr const char* programs_are_only_read =
    "PRISM programs are only read; for PRISM, write .tra, .pexp or .umb";

/// The format in which a path is written. Throws `IoError` if nothing tells.
inline Format output_format(const std::filesystem::path& path, const WriteOptions& options) {
  const std::optional<Format> format = options.format ? options.format : format_of(path);
  if (format == Format::program) throw IoError(output_name(path) + ": " + programs_are_only_read);
  if (format) return *format;
  if (is_stream(path)) return Format::cpa;
  std::vector<std::string> extensions;
  extensions.reserve(format_names.size());
  for (const auto& entry : format_names) extensions.emplace_back(entry.extension);
  throw IoError(path.string() +
                ": the extension names no format; use .cpa, .drn, .aut, .tra, .pexp or .umb, or "
                "give --output-format" +
                suggestion(without_compression(path).extension().string(), extensions));
}

}  // namespace cpa::detail
