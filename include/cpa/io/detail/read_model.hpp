#pragma once

#include <filesystem>
#include <functional>
#include <list>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <cpa/io/detail/aut/reader.hpp>
#include <cpa/io/detail/common/deadlocks.hpp>
#include <cpa/io/detail/cpa/reader.hpp>
#include <cpa/io/detail/detect_format.hpp>
#include <cpa/io/detail/drn/reader.hpp>
#include <cpa/io/detail/foreign_formats.hpp>
#include <cpa/io/detail/language/reader.hpp>
#include <cpa/io/detail/prism/reader.hpp>
#include <cpa/io/detail/storm/reader.hpp>
#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/umb/reader.hpp>

namespace cpa::detail {

/// A model, or a program that is checked but not yet explored.
using Reading = std::variant<Automaton<Rational>, std::unique_ptr<const language::Program>>;

[[noreturn]] inline void refuse_size(const std::string& name) {
  throw IoError(name + ": there is not enough memory for this model");
}

/// Reads one source in the format that its content shows.
class ModelReader {
 public:
  ModelReader(Source source, const ReadOptions& options, language::Settings& settings)
      : input_(std::move(source), options.limits, options.stop),
        options_(options),
        settings_(settings) {}

  Reading read() {
    try {
      return read_any();
    } catch (const InvalidArgument& error) {
      throw ParseError(input_.name(), 0, error.what());
    } catch (const ParseError& error) {
      // The content of PRISM's siblings looks like that of a .tra file, and its properties start
      // like a program.
      const bool by_name =
          !recognised_ || recognised_ == Format::prism || recognised_ == Format::program;
      const std::string_view other = foreign_format(head_, input_.path(), by_name);
      if (other.empty() || error.file() != input_.name()) throw;
      throw ParseError(input_.name(), 0, "this is " + std::string(other));
    } catch (const std::bad_alloc&) {
      refuse_size(input_.name());
    }
  }

 private:
  Reading read_any() {
    if (options_.format ? options_.format == Format::umb : seems_umb(input_)) return read_umb();
    Lookahead text = input_.text();
    head_ = text.head(chunk_size).substr(0, chunk_size);
    const std::optional<Format> named =
        options_.format ? options_.format : format_of(input_.path());
    recognised_ = options_.format ? named : format_of_text(text);
    // Where the content does not tell, the name at least makes the message fit what was meant.
    const Format format = recognised_.value_or(named.value_or(Format::cpa));
    if (format == Format::umb) return read_umb();
    if (options_.origin != nullptr) *options_.origin = {format};
    if (format == Format::program) {
      std::string whole = read_all(std::ref(text), input_.name(), options_.limits.document_size);
      return language::compile(input_.name(), std::move(whole), settings_, options_);
    }

    LineReader lines(input_.name(), std::move(text), options_.limits);
    if (format == Format::aut) return AutReader(lines, options_, input_.plain_size()).read();
    if (format == Format::drn) return DrnReader(lines, options_, input_.plain_size()).read();
    if (format == Format::storm) return StormReader(lines, options_).read(input_.path());
    if (format == Format::prism || format == Format::pexp) {
      return PrismReader(lines, options_).read(named == Format::pexp ? "" : input_.path());
    }
    return CpaReader(lines, options_.limits).read();
  }

  Automaton<Rational> read_umb() {
    if (options_.origin != nullptr) *options_.origin = {Format::umb};
    return UmbReader(input_, options_).read();
  }

  Input input_;
  const ReadOptions& options_;
  language::Settings& settings_;
  std::string head_;  // of the text
  std::optional<Format> recognised_;
};

/// Reads sources that share the caller's constants and labels. Programs are explored last, so that
/// a slip in any input shows at once.
class Readings {
 public:
  explicit Readings(ReadOptions options)
      : options_(std::move(options)), settings_(options_.constants, options_.defined_labels) {}

  /// `origin` may be null.
  void add(Source source, Origin* origin) {
    if (origin == nullptr && options_.deadlock_label) origin = &own_origins_.emplace_back();
    options_.origin = origin;
    readings_.emplace_back(ModelReader(std::move(source), options_, settings_).read(), origin);
  }

  std::vector<Automaton<Rational>> models() && {
    settings_.require_served(options_.notice);
    std::vector<Automaton<Rational>> all;
    for (auto& [reading, origin] : readings_) {
      options_.origin = origin;
      auto* const model = std::get_if<Automaton<Rational>>(&reading);
      all.push_back(model != nullptr ? std::move(*model) : build(*std::get<1>(reading)));
      if (options_.deadlock_label) add_deadlock_label(all.back(), *origin);
    }
    return all;
  }

 private:
  [[nodiscard]] Automaton<Rational> build(const language::Program& program) const {
    try {
      return language::build(program, options_);
    } catch (const std::bad_alloc&) {
      refuse_size(program.sources.name());
    }
  }

  ReadOptions options_;
  language::Settings settings_;
  std::vector<std::pair<Reading, Origin*>> readings_;
  std::list<Origin> own_origins_;  // where the caller wants none
};

inline Automaton<Rational> read_model(Source source, const ReadOptions& options) {
  Readings readings(options);
  readings.add(std::move(source), options.origin);
  return std::move(std::move(readings).models().front());
}

}  // namespace cpa::detail
