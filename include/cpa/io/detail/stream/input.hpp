#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <list>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/stream/archive_reader.hpp>
#include <cpa/io/detail/stream/decompressor.hpp>
#include <cpa/io/detail/stream/encoding.hpp>
#include <cpa/io/detail/stream/source.hpp>
#include <cpa/io/limits.hpp>

namespace cpa::detail {

/// A source with its layers undone piece by piece: compression, then tar, then the text encoding.
class Input {
 public:
  Input(Source source, const ReadLimits& limits, std::stop_token stop)
      : source_(std::move(source)), limits_(limits), stop_(std::move(stop)) {
    constexpr std::size_t most_layers = 3;  // a UMB file is compressed already, and may be again
    layers_.emplace_back([this] { return next_packed(); });
    while (layers_.size() <= most_layers) {
      const Compression compression = compression_of_content(layers_.back().head(tar_block));
      if (compression == Compression::none) break;
      Decompressor& next =
          decompressors_.emplace_back(name(), std::ref(layers_.back()), compression);
      layers_.emplace_back([this, &next] { return limited(next.next_chunk()); });
    }
    constexpr std::size_t magic_offset = 257;
    const std::string_view head = layers_.back().head(tar_block);
    if (head.size() < tar_block || head.substr(magic_offset, 5) != "ustar") return;
    if (head.substr(0, tar_block).find('\0') == not_found) return;  // a text about mustard
    tar_.emplace(name(), std::ref(layers_.back()), Compression::none);
    if (!next_member()) throw ParseError(name(), 0, "the archive holds no file");
  }
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input() = default;

  [[nodiscard]] const std::string& name() const { return source_.name; }
  [[nodiscard]] const std::filesystem::path& path() const { return source_.path; }

  /// The size of the text if the source is just that, and otherwise 0.
  [[nodiscard]] std::uint64_t plain_size() const {
    return decompressors_.empty() ? source_.size : 0;
  }

  /// The path of the current member, if this is a tar archive.
  [[nodiscard]] const std::optional<std::string>& member() const { return member_; }
  bool next_member() { return (member_ = tar_->next_member()).has_value(); }
  Chunks member_bytes() {
    return [this] { return tar_->next_chunk(); };
  }

  /// The text of the source, or of its only member. Call it once.
  Lookahead text() {
    if (!tar_) return as_text(name(), Lookahead(Chunks(std::ref(layers_.back()))));
    return as_text(name(), Lookahead([this] {
                     const std::string_view chunk = tar_->next_chunk();
                     if (chunk.empty() && next_member()) {
                       throw ParseError(name(), 0, "the archive holds several files; unpack it");
                     }
                     return chunk;
                   }));
  }

 private:
  static constexpr std::size_t tar_block = 512;

  std::string_view next_packed() {
    check_stop(stop_);
    const std::string_view chunk = source_.chunks();
    packed_size_ += chunk.size();
    return chunk;
  }

  std::string_view limited(std::string_view chunk) {
    check_stop(stop_);
    unpacked_size_ += chunk.size();
    if (unpacked_size_ > limits_.unpacked_size &&
        unpacked_size_ / std::max(packed_size_, source_.size) >= limits_.unpacked_ratio) {
      throw ParseError(name(), 0,
                       "it unpacks to more than the limit of " +
                           std::to_string(limits_.unpacked_size) + " bytes and " +
                           std::to_string(limits_.unpacked_ratio) +
                           " times its size; unpack it first");
    }
    return chunk;
  }

  Source source_;
  ReadLimits limits_;
  std::stop_token stop_;
  std::uint64_t packed_size_ = 0;
  std::uint64_t unpacked_size_ = 0;
  std::list<Lookahead> layers_;  // the bytes as stored, and after each decompressor
  std::list<Decompressor> decompressors_;
  std::optional<ArchiveReader> tar_;
  std::optional<std::string> member_;
};

}  // namespace cpa::detail
