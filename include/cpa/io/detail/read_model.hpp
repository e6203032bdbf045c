#pragma once

#include <optional>
#include <utility>

#include <cpa/io/detail/aut_reader.hpp>
#include <cpa/io/detail/cpa_reader.hpp>
#include <cpa/io/detail/detect_format.hpp>
#include <cpa/io/detail/drn_reader.hpp>
#include <cpa/io/detail/input.hpp>

namespace cpa::detail {

inline Automaton<Rational> read_model(Source source, const ReadOptions& options) {
  Input input(std::move(source), options.limits, options.stop);
  Lookahead text = input.text();
  std::optional<Format> format = options.format ? options.format : format_of_text(text);
  if (!format) format = format_of(input.path());  // so that the message fits what was meant
  LineReader lines(input.name(), std::move(text), options.limits);
  if (format == Format::aut) return AutReader(lines, options).read();
  if (format == Format::drn) return DrnReader(lines, options).read();
  return CpaReader(lines, options.limits).read();
}

}  // namespace cpa::detail
