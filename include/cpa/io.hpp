#pragma once

// Model files in all formats. This needs the target cpa::io, which adds libarchive and
// nlohmann/json. docs/formats.md describes the formats, the rounding and the limits.

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/cpa_format.hpp>
#include <cpa/io/detail/read_model.hpp>
#include <cpa/io/detail/write_model.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/file.hpp>
#include <cpa/io/file_plan.hpp>
#include <cpa/io/format.hpp>
#include <cpa/io/options.hpp>
#include <cpa/io/pending_files.hpp>
#include <cpa/io/prism_program.hpp>

namespace cpa {

/// Reads a model file, compressed or not, with its siblings if its format has any. "-" is standard
/// input. Throws `IoError`, and for faults in the content its subclass `ParseError`.
template <detail::CheckedScalar Number = Rational>
Automaton<Number> read(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::from_exact<Number>(detail::read_model(detail::file_source(path), options));
}

/// The same from a stream, which messages call `name`.
template <detail::CheckedScalar Number = Rational>
Automaton<Number> read(std::istream& in, const ReadOptions& options = {},
                       const std::string& name = "<stream>") {
  return detail::from_exact<Number>(detail::read_model(detail::stream_source(in, name), options));
}

/// The same from the bytes of a file.
template <detail::CheckedScalar Number = Rational>
Automaton<Number> parse(std::string_view bytes, const ReadOptions& options = {},
                        const std::string& name = "<text>") {
  return detail::from_exact<Number>(
      detail::read_model(detail::memory_source(bytes, name), options));
}

/// Reads several files. Each of the options' constants and labels must serve at least one, where
/// `read` needs all to serve its only file. `origins` takes the place of `options.origin`.
template <detail::CheckedScalar Number = Rational>
std::vector<Automaton<Number>> read_all(const std::vector<std::filesystem::path>& paths,
                                        const ReadOptions& options = {},
                                        std::vector<Origin>* origins = nullptr) {
  detail::Readings readings(options);
  if (origins != nullptr) origins->resize(paths.size());
  for (std::size_t i = 0; i < paths.size(); ++i) {
    readings.add(detail::file_source(paths[i]), origins == nullptr ? nullptr : &(*origins)[i]);
  }
  std::vector<Automaton<Number>> models;
  for (Automaton<Rational>& exact : std::move(readings).models()) {
    models.push_back(detail::from_exact<Number>(std::move(exact)));
  }
  return models;
}

/// Prepares a model file with its siblings, and leaves it to `pending.commit()` to put them in
/// place. If it throws, `pending` is as it was.
template <Scalar Number>
void write(const Automaton<Number>& automaton, const std::filesystem::path& path,
           PendingFiles& pending, const WriteOptions& options = {}) {
  detail::add_pending(pending, detail::prepare_model(detail::to_exact(automaton), path, options));
}

/// Writes a model file, or throws `IoError` and leaves the old one whole. An extension such as .gz
/// compresses it. "-" is standard output. What the format cannot hold is told to `options.notice`.
template <Scalar Number>
void write(const Automaton<Number>& automaton, const std::filesystem::path& path,
           const WriteOptions& options = {}) {
  PendingFiles pending;
  write(automaton, path, pending, options);
  pending.commit();
}

/// The same to a stream.
template <Scalar Number>
void write(const Automaton<Number>& automaton, std::ostream& out,
           const WriteOptions& options = {}) {
  detail::write_model(detail::to_exact(automaton), out, options);
}

}  // namespace cpa
