#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/stream/archive_reader.hpp>
#include <cpa/io/detail/stream/gzip_check.hpp>

namespace cpa::detail {

/// Undoes one compression, and refuses the damage that libarchive lets pass.
class Decompressor {
 public:
  Decompressor(const std::string& name, Chunks packed, Compression compression)
      : name_(name),
        packed_(std::move(packed)),
        compression_(compression),
        reader_(name, [this] { return next_packed(); }, compression) {
    reader_.next_member();
  }

  std::string_view next_chunk() {
    const std::string_view chunk = reader_.next_chunk();
    if (compression_ == Compression::gzip) gzip_.see_unpacked(chunk);
    if (!chunk.empty()) return chunk;
    while (!next_packed().empty()) {
    }
    // libarchive takes a later stream whose header is damaged for the end of the file.
    if (compression_ == Compression::gzip || compression_ == Compression::bzip2) {
      if (reader_.consumed() < filled_size_) refuse("there is more after its end");
    }
    if (compression_ == Compression::gzip && !gzip_.sound())
      refuse("its length or its checksum is wrong");
    return chunk;
  }

 private:
  std::string_view next_packed() {
    const std::string_view chunk = packed_();
    if (compression_ == Compression::gzip) gzip_.see_packed(chunk);
    const std::size_t last = chunk.find_last_not_of('\0');
    if (last != not_found) filled_size_ = size_ + last + 1;
    size_ += chunk.size();
    return chunk;
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw ParseError(name_, 0, "the archive is damaged or cut short: " + cause);
  }

  std::string name_;
  Chunks packed_;
  Compression compression_;
  GzipCheck gzip_;
  std::uint64_t size_ = 0;
  std::uint64_t filled_size_ = 0;  // without the zeros that pad the end
  ArchiveReader reader_;
};

}  // namespace cpa::detail
