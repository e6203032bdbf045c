#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>

namespace cpa::detail {

enum class Compression { none, gzip, xz, bzip2, zstd };

struct CompressionName {
  Compression compression;
  std::string_view extension;
  std::string_view magic;
};

inline constexpr std::array compression_names{
    CompressionName{Compression::gzip, ".gz", "\x1f\x8b\x08"},
    CompressionName{Compression::gzip, ".gzip", "\x1f\x8b\x08"},
    CompressionName{Compression::xz, ".xz", "\xfd\x37\x7a\x58\x5a"},
    CompressionName{Compression::bzip2, ".bz2", "BZh"},
    CompressionName{Compression::zstd, ".zst", "\x28\xb5\x2f\xfd"}};

inline Compression compression_of_name(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  for (const auto& entry : compression_names) {
    if (entry.extension == extension) return entry.compression;
  }
  return Compression::none;
}

/// `head` is the first ten bytes or more.
inline Compression compression_of_content(std::string_view head) {
  // pzstd starts with a frame that is to be skipped.
  if (head.size() > 4 && (head[0] & '\xf0') == 'P' && head.substr(1, 3) == "*M\x18")
    return Compression::zstd;
  for (const auto& entry : compression_names) {
    if (!head.starts_with(entry.magic)) continue;
    // A text may start with "BZh" too, so look for the mark of the first block.
    if (entry.compression != Compression::bzip2 || head.find("1AY&SY") == 4) {
      return entry.compression;
    }
  }
  return Compression::none;
}

inline std::filesystem::path without_compression(std::filesystem::path path) {
  if (compression_of_name(path) != Compression::none) path.replace_extension();
  return path;
}

}  // namespace cpa::detail
