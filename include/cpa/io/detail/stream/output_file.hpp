#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <cpa/io/detail/stream/archive_writer.hpp>
#include <cpa/io/detail/stream/little_endian.hpp>
#include <cpa/io/detail/stream/replacement.hpp>
#include <cpa/io/detail/stream/source.hpp>
#include <cpa/io/limits.hpp>

namespace cpa::detail {

/// Makes some output, piece by piece.
using Producer = std::function<void(const Sink&)>;

/// What must follow compressed data that is so small that a reader with these limits would refuse
/// to unpack it. Every decompressor skips it.
inline std::string padding(Compression compression, std::uint64_t packed, std::uint64_t unpacked,
                           const ReadLimits& limits) {
  const std::uint64_t least = unpacked / limits.unpacked_ratio + 1;
  if (unpacked <= limits.unpacked_size || packed >= least) return "";
  const std::size_t zeros = (least - packed + 3) / 4 * 4;  // xz takes them in fours
  std::string bytes;
  if (compression == Compression::zstd) {  // a skippable frame
    append_little_endian(bytes, 0x184d2a50, 4);
    append_little_endian(bytes, zeros, 4);
  }
  return bytes.append(zeros, '\0');
}

inline void produce(const Producer& producer, const Sink& sink, Compression compression,
                    const std::stop_token& stop, const ReadLimits& limits = {}) {
  const auto stoppable = [&](const Sink& next) {
    producer([&](std::string_view bytes) {
      check_stop(stop);
      next(bytes);
    });
  };
  check_stop(stop);
  if (compression == Compression::none) return stoppable(sink);
  std::uint64_t packed = 0;
  std::uint64_t unpacked = 0;
  const auto counted = [&](std::string_view bytes) {
    packed += bytes.size();
    sink(bytes);
  };
  ArchiveWriter packer(counted, compression);
  stoppable([&](std::string_view bytes) {
    unpacked += bytes.size();
    packer.write(bytes);
  });
  packer.close();
  if (const std::string rest = padding(compression, packed, unpacked, limits); !rest.empty()) {
    sink(rest);
  }
}

/// Whether a path names a pipe, a device or an open descriptor, which cannot be replaced.
inline bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         path.parent_path() == "/dev/fd" || path.parent_path() == "/proc/self/fd" ||
         std::filesystem::is_other(path, ignored);
}

inline std::string output_name(const std::filesystem::path& path) {
  return path == "-" ? "<stdout>" : path.string();
}

/// The end of a chain of symbolic links, which need not exist.
inline std::filesystem::path link_target(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code ignored;
  for (int links = 0; links < most_links && std::filesystem::is_symlink(path, ignored); ++links) {
    path = path.parent_path() / std::filesystem::read_symlink(path, ignored);
  }
  return path;
}

/// A stream, or a file that is written beside its place and joins `replacements`.
class OutputFile {
 public:
  OutputFile(const std::filesystem::path& path, Replacements& replacements)
      : name_(output_name(path)) {
    if (path == "-") {
      file_ = stdout;
    } else if (is_stream(path)) {
      file_ = std::fopen(name_.c_str(), "ab");
    } else {
      file_ = replacements.emplace_back(link_target(path), name_, replacements.size()).open();
    }
    if (file_ == nullptr) refuse_file(name_, "write");
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (file_ != nullptr && file_ != stdout) static_cast<void>(std::fclose(file_));
  }

  /// Writes the whole content, and closes the file.
  void fill(const Producer& producer, Compression compression, const std::stop_token& stop) {
    const auto sink = [&](std::string_view bytes) {
      if (bytes.empty()) return;
      if (std::fwrite(bytes.data(), bytes.size(), 1, file_) != 1) refuse_file(name_, "write");
    };
    produce(producer, sink, compression, stop);
    std::FILE* const file = std::exchange(file_, nullptr);
    if ((file == stdout ? std::fflush(file) : std::fclose(file)) != 0) refuse_file(name_, "write");
    check_stop(stop);
  }

 private:
  std::string name_;
  std::FILE* file_ = nullptr;
};

}  // namespace cpa::detail
