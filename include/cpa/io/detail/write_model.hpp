#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

#include <cpa/io/detail/aut_writer.hpp>
#include <cpa/io/detail/cpa_writer.hpp>
#include <cpa/io/detail/drn_writer.hpp>
#include <cpa/io/detail/output_file.hpp>

namespace cpa::detail {

/// The format in which a path is written. Throws `IoError` if nothing tells.
inline Format output_format(const std::filesystem::path& path, const WriteOptions& options) {
  if (const auto format = options.format ? options.format : format_of(path)) return *format;
  if (is_stream(path)) return Format::cpa;
  throw IoError(path.string() +
                ": the extension names no format; use .cpa, .drn, .aut, .tra, .pexp or .umb");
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
    if (format != Format::aut && format != Format::drn) {
      throw InvalidArgument("the " + to_string(format) + " format cannot be written");
    }
    const Capacity& capacity = format == Format::aut ? aut_capacity : drn_capacity;
    fitted_ = fitted(automaton, capacity, notice_);
    report_omissions(automaton, capacity, notice_);
  }

  void write(const Sink& sink) const {
    TextWriter out(sink);
    if (format_ == Format::cpa) CpaWriter(model(), out).write();
    if (format_ == Format::aut) write_aut(model(), options_.cadp, notice_, out);
    if (format_ == Format::drn) DrnWriter(model()).write(out);
    out.flush();
  }

 private:
  [[nodiscard]] const Automaton<Rational>& model() const { return fitted_ ? *fitted_ : automaton_; }

  const Automaton<Rational>& automaton_;
  std::optional<Automaton<Rational>> fitted_;
  Format format_;
  const WriteOptions& options_;
  Notice notice_;
};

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

template <class Write>
void naming_the_output(const std::string& name, const Write& write) {
  try {
    write();
  } catch (const InvalidArgument& error) {
    throw IoError(name + ": " + error.what());
  }
}

inline void write_model(const Automaton<Rational>& automaton, const std::filesystem::path& path,
                        const WriteOptions& options) {
  naming_the_output(output_name(path), [&] {
    const Format format = output_format(path, options);
    const ModelWriter writer(automaton, format, output_name(path), options);
    const Compression compression = compression_of_name(path);
    const bool for_storm = format == Format::drn &&
                           (compression == Compression::gzip || compression == Compression::xz);
    const Producer text = [&](const Sink& sink) { writer.write(sink); };
    OutputFile file(path);
    file.fill(for_storm ? in_tar("model.drn", text, options.stop) : text, compression,
              options.stop);
    file.commit();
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
