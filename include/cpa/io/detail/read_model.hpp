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
#include <cpa/io/detail/prism/reader.hpp>
#include <cpa/io/detail/storm/reader.hpp>
#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/umb/reader.hpp>

namespace cpa::detail {

inline Automaton<Rational> read_input(Input& input, const ReadOptions& options) {
  const auto& member = input.member();
  const bool seems_umb = member && (*member == "index.json" || member->ends_with(".bin"));
  if (options.format ? options.format == Format::umb : seems_umb)
    return UmbReader(input, options).read();

  Lookahead text = input.text();
  const std::optional<Format> named = options.format ? options.format : format_of(input.path());
  // Where the content does not tell, the name at least makes the message fit what was meant.
  const std::optional<Format> format = options.format ? named : format_of_text(text, named);
  if (format == Format::umb) return UmbReader(input, options).read();
  LineReader lines(input.name(), std::move(text), options.limits);
  if (format == Format::aut) return AutReader(lines, options, input.plain_size()).read();
  if (format == Format::drn) return DrnReader(lines, options, input.plain_size()).read();
  if (format == Format::storm) return StormReader(lines, options).read(input.path());
  if (format == Format::prism || format == Format::pexp) {
    return PrismReader(lines, options).read(named == Format::pexp ? "" : input.path());
  }
  return CpaReader(lines, options.limits).read();
}

inline Automaton<Rational> read_model(Source source, const ReadOptions& options) {
  Input input(std::move(source), options.limits, options.stop);
  try {
    return read_input(input, options);
  } catch (const InvalidArgument& error) {
    throw ParseError(input.name(), 0, error.what());
  } catch (const std::bad_alloc&) {
    throw IoError(input.name() + ": there is not enough memory for this model");
  }
}

}  // namespace cpa::detail
