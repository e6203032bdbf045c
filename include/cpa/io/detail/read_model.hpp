#pragma once

#include <filesystem>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include <cpa/io/detail/aut/reader.hpp>
#include <cpa/io/detail/cpa/reader.hpp>
#include <cpa/io/detail/detect_format.hpp>
#include <cpa/io/detail/drn/reader.hpp>
#include <cpa/io/detail/foreign_formats.hpp>
#include <cpa/io/detail/prism/reader.hpp>
#include <cpa/io/detail/storm/reader.hpp>
#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/umb/reader.hpp>

namespace cpa::detail {

/// Reads one source in the format that its content shows.
class ModelReader {
 public:
  ModelReader(Source source, const ReadOptions& options)
      : input_(std::move(source), options.limits, options.stop), options_(options) {}

  Automaton<Rational> read() {
    try {
      return read_any();
    } catch (const InvalidArgument& error) {
      throw ParseError(input_.name(), 0, error.what());
    } catch (const ParseError& error) {
      // The content of PRISM's siblings looks like that of a .tra file.
      const bool by_name = !recognised_ || recognised_ == Format::prism;
      const std::string_view other = foreign_format(head_, input_.path(), by_name);
      if (other.empty() || error.file() != input_.name()) throw;
      throw ParseError(input_.name(), 0, "this is " + std::string(other));
    } catch (const std::bad_alloc&) {
      throw IoError(input_.name() + ": there is not enough memory for this model");
    }
  }

 private:
  Automaton<Rational> read_any() {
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
  std::string head_;  // of the text
  std::optional<Format> recognised_;
};

inline Automaton<Rational> read_model(Source source, const ReadOptions& options) {
  return ModelReader(std::move(source), options).read();
}

}  // namespace cpa::detail
