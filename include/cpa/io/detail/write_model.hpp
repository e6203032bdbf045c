#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

#include <cpa/io/detail/aut/writer.hpp>
#include <cpa/io/detail/cpa/writer.hpp>
#include <cpa/io/detail/drn/writer.hpp>
#include <cpa/io/detail/output_format.hpp>
#include <cpa/io/detail/prism/files.hpp>
#include <cpa/io/detail/stream/output_file.hpp>
#include <cpa/io/detail/umb/writer.hpp>

namespace cpa::detail {

/// Storm reads compressed DRN only as the one member of a tar archive, whose size comes first.
inline Producer in_tar(const std::string& member, const Producer& content,
                       const std::stop_token& stop) {
  return [=](const Sink& sink) {
    std::size_t size = 0;
    produce(
        content, [&](std::string_view bytes) { size += bytes.size(); }, Compression::none, stop);
    ArchiveWriter tar(sink, Compression::none);
    tar.start_member(member, size);
    content([&](std::string_view bytes) { tar.write(bytes); });
    tar.close();
  };
}

/// Writes one model in one format. Faults of the model are thrown as `InvalidArgument`.
class ModelWriter {
 public:
  ModelWriter(const Automaton<Rational>& automaton, Format format, const std::string& name,
              const WriteOptions& options)
      : automaton_(automaton),
        format_(format),
        options_(options),
        notice_(notice_about(name, options.notice)) {
    if (format == Format::cpa) return;
    if (format == Format::storm) {
      throw InvalidArgument("Storm's explicit files are only read; for Storm, write DRN or UMB");
    }
    if (format == Format::program) throw InvalidArgument(programs_are_only_read);
    adapted_ = adapted_to_format(automaton, features(), notice_);
    report_omissions(automaton, features(), notice_);
  }

  /// A stream has no siblings, so there PRISM's files are combined.
  void write(const Sink& sink) const {
    if (format_ == Format::umb) return UmbWriter(model(), sink, notice_).write();
    write_text(sink, [&](TextWriter& out) {
      if (format_ == Format::cpa) return CpaWriter(model(), out).write();
      if (format_ == Format::aut) return write_aut(model(), options_.cadp, notice_, out);
      if (format_ == Format::drn) return DrnWriter(model()).write(out);
      PrismWriter(model(), notice_).write_combined(out);
    });
  }

  void write(const std::filesystem::path& path) const {
    notice_compression(compression_of_name(path));
    if (format_ == Format::prism && !is_stream(path)) {
      return write_prism_files(PrismWriter(model(), notice_), path, notice_, options_.stop);
    }
    Compression compression = compression_of_name(path);
    if (format_ == Format::umb && compression == Compression::none) compression = Compression::gzip;
    Producer content = [this](const Sink& sink) { write(sink); };
    if (format_ == Format::drn &&
        (compression == Compression::gzip || compression == Compression::xz)) {
      content = in_tar("model.drn", content, options_.stop);
    }
    OutputFile file(path);
    file.fill(content, compression, options_.stop);
    file.commit();
  }

 private:
  void notice_compression(Compression compression) const {
    if (compression == Compression::none || format_ == Format::cpa) return;
    if (format_ == Format::aut) {
      notice_("mCRL2 and CADP read no compressed files, so unpack it for them");
    } else if (compression == Compression::bzip2 || compression == Compression::zstd) {
      notice_("Storm and PRISM do not read this compression; use .gz or .xz for them");
    }
  }

  [[nodiscard]] const FormatFeatures& features() const {
    if (format_ == Format::aut) return aut_features;
    if (format_ == Format::drn) return drn_features;
    return format_ == Format::umb ? umb_features : prism_features;
  }
  [[nodiscard]] const Automaton<Rational>& model() const {
    return adapted_ ? *adapted_ : automaton_;
  }

  const Automaton<Rational>& automaton_;
  std::optional<Automaton<Rational>> adapted_;
  Format format_;
  const WriteOptions& options_;
  Notice notice_;
};

void naming_the_output(const std::string& name, const auto& write) {
  try {
    write();
  } catch (const InvalidArgument& error) {
    throw IoError(name + ": " + error.what());
  }
}

inline void write_model(const Automaton<Rational>& automaton, const std::filesystem::path& path,
                        const WriteOptions& options) {
  naming_the_output(output_name(path), [&] {
    ModelWriter(automaton, output_format(path, options), output_name(path), options).write(path);
  });
}

inline void write_model(const Automaton<Rational>& automaton, std::ostream& out,
                        const WriteOptions& options) {
  const std::string name = "<stream>";
  naming_the_output(name, [&] {
    const ModelWriter writer(automaton, options.format.value_or(Format::cpa), name, options);
    const auto to_stream = [&](std::string_view bytes) {
      out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    };
    produce([&](const Sink& sink) { writer.write(sink); }, to_stream, Compression::none,
            options.stop);
    if (!out.flush()) throw IoError(name + ": cannot write: the stream has failed");
  });
}

}  // namespace cpa::detail
