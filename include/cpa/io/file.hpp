#pragma once

// Whole text files, such as certificates, with the care that models get.

#include <filesystem>
#include <string>
#include <string_view>

#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/stream/output_file.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/limits.hpp>

namespace cpa {

/// The text of a file as UTF-8, unpacked if it is compressed. "-" is standard input.
inline std::string read_file(const std::filesystem::path& path, const ReadLimits& limits = {}) {
  detail::Input input(detail::file_source(path), limits, {});
  std::string text = detail::read_all(input.text(), input.name(), limits.document_size);
  if (text.starts_with(detail::utf8_mark)) text.erase(0, detail::utf8_mark.size());
  return text;
}

/// Replaces a file, or throws `IoError` and leaves it as it was. An extension such as .gz
/// compresses it. "-" is standard output.
inline void write_file(const std::filesystem::path& path, std::string_view text) {
  detail::OutputFile file(path);
  file.fill([&](const detail::Sink& sink) { sink(text); }, detail::compression_of_name(path), {});
  file.commit();
}

}  // namespace cpa
