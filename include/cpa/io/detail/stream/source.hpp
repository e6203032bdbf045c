#pragma once

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <istream>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <cpa/io/detail/stream/line_reader.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/format.hpp>

namespace cpa::detail {

inline constexpr std::size_t chunk_size = std::size_t{1} << 16U;

/// Bytes as they are stored, and what to call them in a message.
struct Source {
  std::string name;
  Chunks chunks;
  std::uint64_t size = 0;        // 0 if unknown
  std::filesystem::path path{};  // empty unless it is a file, which may have siblings
};

/// Call it while `errno` still tells the cause.
[[noreturn]] inline void refuse_file(const std::string& name, const char* verb) {
  const std::string cause = std::generic_category().message(errno);
  throw IoError(name + ": cannot " + verb + ": " + cause);
}

inline void check_stop(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Stopped("stopped on request");
}

/// The names in a folder, in order; none if it cannot be listed.
inline std::vector<std::string> file_names(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator file(folder.empty() ? "." : folder, error);
       !error && file != std::filesystem::directory_iterator(); file.increment(error)) {
    names.push_back(file->path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

[[noreturn]] inline void refuse_missing(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  const std::vector<std::string> names = file_names(path.parent_path());
  const auto longer = std::find_if(names.begin(), names.end(), [&](auto& other) {
    return other.starts_with(name + '.') && format_of(other);
  });
  throw IoError(
      path.string() + ": cannot open: " + std::generic_category().message(ENOENT) +
      (longer == names.end() ? suggestion(name, names) : "; did you mean '" + *longer + "'?"));
}

inline Source file_source(const std::filesystem::path& path) {
  const bool piped = path == "-";
  const std::string name = piped ? "<stdin>" : path.string();
  std::FILE* const opened = piped ? stdin : std::fopen(name.c_str(), "rb");
  if (opened == nullptr && errno == ENOENT) refuse_missing(path);
  if (opened == nullptr) refuse_file(name, "open");
  const std::shared_ptr<std::FILE> file(opened, [piped](std::FILE* open) {
    if (!piped) static_cast<void>(std::fclose(open));
  });
  Source source{name, [file, name, buffer = std::vector<char>(chunk_size)]() mutable {
                  if (std::feof(file.get()) != 0) return std::string_view();
                  const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
                  if (std::ferror(file.get()) != 0) refuse_file(name, "read");
                  return std::string_view(buffer.data(), count);
                }};
  std::error_code irregular;
  if (const auto size = std::filesystem::file_size(path, irregular); !piped && !irregular) {
    source.size = size;
    source.path = path;
  }
  return source;
}

inline Source stream_source(std::istream& in, const std::string& name) {
  const std::string failure = name + ": cannot read: the stream has failed";
  if (!in) throw IoError(failure);
  return {name, [&in, failure, buffer = std::vector<char>(chunk_size)]() mutable {
            try {
              in.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
            } catch (const std::ios_base::failure&) {  // some streams throw even at their end
              if (!in.eof()) throw IoError(failure);
            }
            if (in.bad()) throw IoError(failure);
            return std::string_view(buffer.data(), static_cast<std::size_t>(in.gcount()));
          }};
}

inline Source memory_source(std::string_view bytes, const std::string& name) {
  return {name,
          [bytes]() mutable {
            const std::string_view chunk = bytes.substr(0, chunk_size);
            bytes.remove_prefix(chunk.size());
            return chunk;
          },
          bytes.size()};
}

/// Chunks whose start can be looked at before it is read.
class Lookahead {
 public:
  explicit Lookahead(Chunks chunks) : chunks_(std::move(chunks)) {}

  /// The first `count` bytes or more, if there are so many. Call it before reading.
  std::string_view head(std::size_t count) {
    while (head_.size() < count && !ended_) {
      const std::string_view chunk = chunks_();
      head_ += chunk;
      ended_ = chunk.empty();
    }
    return head_;
  }

  std::string_view operator()() {
    if (!std::exchange(started_, true) && !head_.empty()) return head_;
    const std::string_view chunk = ended_ ? std::string_view() : chunks_();
    ended_ = chunk.empty();
    return chunk;
  }

 private:
  Chunks chunks_;
  std::string head_;
  bool started_ = false;
  bool ended_ = false;
};

inline std::string read_all(const Chunks& chunks, const std::string& name, std::size_t limit) {
  std::string bytes;
  for (std::string_view chunk = chunks(); !chunk.empty(); chunk = chunks()) {
    if (bytes.size() + chunk.size() > limit) {
      throw ParseError(name, 0,
                       "it is larger than the limit of " + std::to_string(limit) + " bytes");
    }
    bytes += chunk;
  }
  return bytes;
}

}  // namespace cpa::detail
