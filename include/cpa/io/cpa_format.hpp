#pragma once

// The `.cpa` text format, from and to strings. Unlike <cpa/io.hpp>, this needs only the core.

#include <string>
#include <string_view>

#include <cpa/io/detail/common/number_types.hpp>
#include <cpa/io/detail/cpa/reader.hpp>
#include <cpa/io/detail/cpa/writer.hpp>
#include <cpa/io/error.hpp>

namespace cpa {

/// Reads a model from UTF-8 text. Throws `ParseError`, whose message calls the text `name`.
template <Scalar Number = Rational>
Automaton<Number> parse_cpa(std::string_view text, const std::string& name = "<text>") {
  const ReadLimits limits;
  detail::LineReader lines(name, detail::single_chunk(text), limits);
  return detail::from_exact<Number>(detail::CpaReader(lines, limits).read());
}

/// The text from which `parse_cpa` makes the same automaton, with the same ids. Throws if a name
/// has a line break or is not UTF-8.
template <Scalar Number>
std::string to_cpa(const Automaton<Number>& automaton) {
  std::string text;
  detail::write_text([&](std::string_view piece) { text += piece; },
                     [&](detail::TextWriter& out) {
                       detail::CpaWriter(detail::to_exact(automaton), out).write();
                     });
  return text;
}

/// A state of `automaton` by its name as it stands, or else a distribution over its states as in a
/// `.cpa` file, such as "1/4 a + 3/4 b". Throws `Error`, whose message may call the text `name`.
template <Scalar Number>
Distribution<Number> parse_distribution(const Automaton<Number>& automaton, const std::string& text,
                                        const std::string& name = "<text>") {
  const StateId named =
      detail::Access::data(automaton).state_names.find(text, automaton.state_count());
  if (named != no_state) return Distribution<Number>::dirac(named);
  const Automaton<Number> written = parse_cpa<Number>("initial " + text, name);
  if (written.transition_count() > 0 || detail::has_line_break(text)) {
    throw InvalidArgument(name + " must be a state or a distribution, such as '1/4 a + 3/4 b'");
  }
  return written.initial().front().mapped(
      [&](StateId state) { return automaton.state(written.state_name(state)); });
}

}  // namespace cpa
