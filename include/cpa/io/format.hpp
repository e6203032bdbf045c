#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/stream/compression.hpp>
#include <cpa/model/detail/names.hpp>

namespace cpa {

/// The formats of model files. docs/formats.md says what each can hold.
enum class Format {
  cpa,      ///< our own text format, which loses nothing
  drn,      ///< Storm's direct encoding
  aut,      ///< Aldebaran, with mCRL2's probabilistic extension
  prism,    ///< PRISM's explicit files: a .tra file and its siblings
  pexp,     ///< PRISM's explicit files, combined in one
  storm,    ///< Storm's explicit files, which are only read
  umb,      ///< Unified Markov Binary
  program,  ///< a program in the PRISM language, which is only read
};

namespace detail {

struct FormatName {
  Format format;
  std::string_view name;
  std::string_view extension;
};

inline constexpr std::array format_names{
    FormatName{Format::cpa, "cpa", ".cpa"},    FormatName{Format::drn, "drn", ".drn"},
    FormatName{Format::aut, "aut", ".aut"},    FormatName{Format::prism, "prism", ".tra"},
    FormatName{Format::pexp, "pexp", ".pexp"}, FormatName{Format::storm, "storm", ".tra"},
    FormatName{Format::umb, "umb", ".umb"},    FormatName{Format::program, "program", ".prism"}};

}  // namespace detail

/// The name of the enumerator, such as "drn".
inline std::string to_string(Format format) {
  return std::string(detail::format_names.at(static_cast<std::size_t>(format)).name);
}

/// The inverse of `to_string`. Throws `InvalidArgument`, listing the names, for any other text.
inline Format format_named(std::string_view name) {
  std::vector<std::string> known;
  for (const auto& entry : detail::format_names) {
    if (entry.name == name) return entry.format;
    known.emplace_back(entry.name);
  }
  detail::refuse_unknown("format", name, known);
}

/// The format that a file name asks for, as "m.drn" and "m.drn.xz" do.
inline std::optional<Format> format_of(const std::filesystem::path& path) {
  const std::string extension =
      detail::lower_case(detail::without_compression(path).extension().string());
  if (extension == ".nm" || extension == ".pm" || extension == ".sm") return Format::program;
  for (const auto& entry : detail::format_names) {
    if (entry.extension == extension) return entry.format;
  }
  return std::nullopt;
}

}  // namespace cpa
