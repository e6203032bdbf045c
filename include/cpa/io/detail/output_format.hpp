#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <cpa/io/detail/stream/output_file.hpp>
#include <cpa/io/options.hpp>

namespace cpa::detail {

/// The format in which a path is written. Throws `IoError` if nothing tells.
inline Format output_format(const std::filesystem::path& path, const WriteOptions& options) {
  if (const auto format = options.format ? options.format : format_of(path)) return *format;
  if (is_stream(path)) return Format::cpa;
  std::vector<std::string> extensions;
  extensions.reserve(format_names.size());
  for (const auto& entry : format_names) extensions.emplace_back(entry.extension);
  throw IoError(path.string() +
                ": the extension names no format; use .cpa, .drn, .aut, .tra, .pexp or .umb" +
                suggestion(without_compression(path).extension().string(), extensions));
}

}  // namespace cpa::detail
