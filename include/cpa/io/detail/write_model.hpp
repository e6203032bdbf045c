#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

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
    if (format == Format::storm) {
      throw InvalidArgument("Storm's explicit files are only read; for Storm, write DRN or UMB");
    }
    if (format == Format::program) throw InvalidArgument(programs_are_only_read);
    if (options.origin != nullptr) require_origin_of(automaton, *options.origin);
    if (format != Format::cpa) {
      adapted_ = adapted_to_format(automaton, features(), options.origin, notice_);
      report_omissions(automaton, features(), notice_);
    }
    if (format == Format::cpa || format == Format::aut) {
      notice_what_only_tools_have();
      return;
    }
    exported_.emplace(automaton, model(), options.origin);
    check_range(*exported_, options.numbers, notice_);
    const bool has_rows =
        options.origin != nullptr && !options.origin->state_rewards.row_of.empty();
    if (!has_rows && (format != Format::umb || !umb_has_costs_on_states(*exported_)))
      notice_moved_rewards();
  }
  ModelWriter(const ModelWriter&) = delete;
  ModelWriter& operator=(const ModelWriter&) = delete;
  ~ModelWriter() = default;

  /// A stream has no siblings, so there PRISM's files are combined.
  void write(const Sink& sink) const {
    if (format_ == Format::umb)
      return UmbWriter(*exported_, options_.numbers, sink, notice_).write();
    write_text(sink, [&](TextWriter& out) {
      if (format_ == Format::cpa) return CpaWriter(model(), out).write();
      if (format_ == Format::aut) return write_aut(model(), options_.cadp, notice_, out);
      if (format_ == Format::drn)
        return DrnWriter(*exported_, options_.numbers, notice_).write(out);
      PrismWriter(*exported_, options_.numbers, notice_).write_combined(out);
    });
  }

  [[nodiscard]] Replacements prepare(const std::filesystem::path& path) const {
    notice_compression(compression_of_name(path));
    if (format_ == Format::prism && !is_stream(path)) {
      return prepare_prism_files(PrismWriter(*exported_, options_.numbers, notice_), path, notice_,
                                 options_.stop);
    }
    Compression compression = compression_of_name(path);
    if (format_ == Format::umb && compression == Compression::none) compression = Compression::gzip;
    Producer content = [this](const Sink& sink) { write(sink); };
    if (format_ == Format::drn &&
        (compression == Compression::gzip || compression == Compression::xz)) {
      content = in_tar("model.drn", content, options_.stop);
    }
    Replacements prepared;
    OutputFile(path, prepared).fill(content, compression, options_.stop);
    return prepared;
  }

 private:
  void notice_moved_rewards() const {
    const std::vector<std::string> names = state_rewarded(automaton_, options_.origin);
    if (names.empty()) return;
    notice_("the state rewards of " + list_names(names) +
            " are moved onto the transitions, which keeps total rewards but not R=? [I=k]");
  }

  void notice_what_only_tools_have() const {
    if (options_.numbers == Numbers::doubles)
      notice_("--numbers has no effect, since this format always gets fractions");
    const Origin* const origin = options_.origin;
    if (origin == nullptr) return;
    if (format_ == Format::cpa && !origin->state_rewards.row_of.empty()) notice_moved_rewards();
    if (!origin->deadlock_loops.empty() && !has_deadlock_label(automaton_)) {
      notice_(
          "the label 'deadlock' is left out, so the self-loops of deadlocks look like any other; "
          "--drop-deadlock-loops removes them");
    }
  }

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
  std::optional<MarkovExport> exported_;  // for the formats of PRISM and Storm
  Format format_;
  const WriteOptions& options_;
  Notice notice_;
};

auto naming_the_output(const std::string& name, const auto& write) {
  try {
    return write();
  } catch (const InvalidArgument& error) {
    throw IoError(name + ": " + error.what());
  }
}

inline Replacements prepare_model(const Automaton<Rational>& automaton,
                                  const std::filesystem::path& path, const WriteOptions& options) {
  return naming_the_output(output_name(path), [&] {
    return ModelWriter(automaton, output_format(path, options), output_name(path), options)
        .prepare(path);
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
