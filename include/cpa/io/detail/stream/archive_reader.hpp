#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <archive.h>
#include <archive_entry.h>

#include <cpa/io/detail/stream/compression.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>
#include <cpa/io/error.hpp>

namespace cpa::detail {

/// Undoes one layer with libarchive: a compression, or with `Compression::none` a tar archive.
class ArchiveReader {
 public:
  ArchiveReader(std::string name, Chunks chunks, Compression compression)
      : name_(std::move(name)), chunks_(std::move(chunks)) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    if (compression == Compression::none) {
      check(archive_read_support_format_tar(handle));
    } else {
      // Anything but ARCHIVE_OK means that libarchive would start another program for the job.
      if (support(compression) != ARCHIVE_OK) {
        throw IoError(name_ + ": libarchive was built without this kind of compression");
      }
      check(archive_read_support_format_raw(handle));
      check(archive_read_support_format_empty(handle));
    }
    check(archive_read_open(handle, this, nullptr, pull, nullptr));
  }
  ArchiveReader(const ArchiveReader&) = delete;
  ArchiveReader& operator=(const ArchiveReader&) = delete;
  ~ArchiveReader() = default;

  /// Moves to the next regular file and gives its path. A compressed stream counts as one.
  std::optional<std::string> next_member() {
    archive_entry* entry = nullptr;
    while (check(archive_read_next_header(handle_.get(), &entry)) != ARCHIVE_EOF) {
      const char* const stored = archive_entry_pathname(entry);
      std::string_view path = stored == nullptr ? "" : stored;
      while (path.starts_with("./")) path.remove_prefix(2);
      const bool from_finder = path.substr(path.rfind('/') + 1).starts_with("._");
      if (archive_entry_filetype(entry) != AE_IFREG || from_finder) continue;
      if (archive_entry_sparse_count(entry) > 0 || archive_entry_hardlink(entry) != nullptr) {
        throw ParseError(name_, 0, "the member " + shown(path) + " is sparse or a link");
      }
      in_member_ = true;
      return std::string(path);
    }
    in_member_ = false;
    while (!chunks_().empty()) {  // the checksum of an outer layer comes last
    }
    return std::nullopt;
  }

  /// The next piece of the current member.
  std::string_view next_chunk() {
    const void* data = nullptr;
    std::size_t size = 0;
    la_int64_t offset = 0;
    while (in_member_ && size == 0) {
      in_member_ =
          check(archive_read_data_block(handle_.get(), &data, &size, &offset)) != ARCHIVE_EOF;
    }
    return in_member_ ? std::string_view(static_cast<const char*>(data), size) : std::string_view();
  }

  /// How many bytes of the input have been used.
  [[nodiscard]] std::uint64_t consumed() const {
    return static_cast<std::uint64_t>(archive_filter_bytes(handle_.get(), -1));
  }

 private:
  int support(Compression compression) {
    // Left to detect gzip, libarchive would undo gzip within gzip at once, past our check of each.
    if (compression == Compression::gzip)
      return archive_read_append_filter(handle_.get(), ARCHIVE_FILTER_GZIP);
    if (compression == Compression::xz) return archive_read_support_filter_xz(handle_.get());
    if (compression == Compression::bzip2) return archive_read_support_filter_bzip2(handle_.get());
    return archive_read_support_filter_zstd(handle_.get());
  }

  // An exception must not pass through C code, so it waits for `check`.
  static la_ssize_t pull(archive* /*handle*/, void* self, const void** data) {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      const std::string_view chunk = reader.chunks_();
      *data = chunk.data();
      return static_cast<la_ssize_t>(chunk.size());
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  int check(int status) {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= ARCHIVE_OK || status == ARCHIVE_WARN) return status;
    const char* const cause = archive_error_string(handle_.get());
    throw ParseError(
        name_, 0,
        "the archive is damaged or cut short" + (cause == nullptr ? "" : ": " + shown(cause)));
  }

  std::string name_;
  Chunks chunks_;
  std::exception_ptr failure_;
  bool in_member_ = false;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

}  // namespace cpa::detail
