#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include <archive.h>
#include <archive_entry.h>

#include <cpa/io/detail/stream/compression.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>
#include <cpa/io/error.hpp>

namespace cpa::detail {

/// Adds one layer with libarchive: a compression, or with `Compression::none` a tar archive.
class ArchiveWriter {
 public:
  ArchiveWriter(Sink sink, Compression compression) : sink_(std::move(sink)) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    if (compression == Compression::none) {
      check(archive_write_set_format_pax_restricted(handle));
    } else {
      check(archive_write_set_format_raw(handle));
      add_filter(compression);
    }
    check(archive_write_set_bytes_in_last_block(handle, 1));
    check(archive_write_open(handle, this, nullptr, push, nullptr));
    if (compression != Compression::none) start_member("data", 0);
  }
  ArchiveWriter(const ArchiveWriter&) = delete;
  ArchiveWriter& operator=(const ArchiveWriter&) = delete;
  ~ArchiveWriter() { abandoned_ = true; }

  /// Starts a file of the tar archive.
  void start_member(const std::string& path, std::size_t size) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    if (!entry) throw std::bad_alloc();
    archive_entry_set_pathname(entry.get(), path.c_str());
    archive_entry_set_size(entry.get(), static_cast<la_int64_t>(size));
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_entry_set_perm(entry.get(), 0644);
    check(archive_write_header(handle_.get(), entry.get()));
  }

  /// Adds to that file, or to the compressed stream.
  void write(std::string_view bytes) {
    while (!bytes.empty()) {
      const la_ssize_t count = archive_write_data(handle_.get(), bytes.data(), bytes.size());
      check(count > 0 ? ARCHIVE_OK : ARCHIVE_FATAL);
      bytes.remove_prefix(static_cast<std::size_t>(count));
    }
  }

  void close() { check(archive_write_close(handle_.get())); }

 private:
  void add_filter(Compression compression) {
    archive* const handle = handle_.get();
    if (compression == Compression::gzip) {
      check(archive_write_add_filter_gzip(handle));
      // Without a time stamp, equal models give equal files.
      check(archive_write_set_filter_option(handle, "gzip", "timestamp", nullptr));
    }
    if (compression == Compression::xz) check(archive_write_add_filter_xz(handle));
    if (compression == Compression::bzip2) check(archive_write_add_filter_bzip2(handle));
    if (compression == Compression::zstd) check(archive_write_add_filter_zstd(handle));
  }

  // An exception must not pass through C code, so it waits for `check`. Until then, and while an
  // unfinished archive is freed, the bytes go nowhere.
  static la_ssize_t push(archive* /*handle*/, void* self, const void* data, std::size_t size) {
    auto& writer = *static_cast<ArchiveWriter*>(self);
    try {
      if (!writer.failure_ && !writer.abandoned_)
        writer.sink_({static_cast<const char*>(data), size});
    } catch (...) {
      writer.failure_ = std::current_exception();
    }
    return static_cast<la_ssize_t>(size);
  }

  void check(int status) {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    const char* const cause = archive_error_string(handle_.get());
    throw IoError(std::string("libarchive failed: ") +
                  (cause == nullptr ? "no cause given" : cause));
  }

  Sink sink_;
  std::exception_ptr failure_;
  bool abandoned_ = false;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_write_new(), archive_write_free};
};

}  // namespace cpa::detail
