#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/markov_model.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>

namespace cpa::detail {

inline constexpr std::string_view drn_unnamed = "__NOLABEL__";
/// We write this where the names of actions could be taken for Storm's numbering of choices.
inline constexpr std::string_view drn_numbers_are_names = "// The numbers after 'action' are names";

struct DrnHeader {
  struct Count {
    Index value;
    std::size_t line;
  };
  bool chain = false;
  bool numbers_are_names = false;
  bool by_prism = false;  // which lists the reward structures in reverse
  std::optional<Count> states;
  std::optional<Count> choices;
  std::string reward_models;  // as written, since an empty name shows only by its blank
  std::map<std::string, std::string, std::less<>> placeholders;
};

/// Takes in a value, from the line of its key or from one below.
inline void read_drn_value(DrnHeader& header, std::string_view key, std::string_view text,
                           std::size_t line) {
  std::string_view value = trimmed(text);
  if (key == "@type") {
    header.chain = lower_case(value) == "dtmc";
    if (!header.chain && lower_case(value) != "mdp") refuse_kind(value);
  } else if (key == "@value_type") {
    if (value.ends_with("interval")) refuse_kind("interval");
    if (value == "parametric") refuse_kind(value);
    if (value != "double" && value != "rational") refuse_text("'double' or 'rational'", value);
  } else if (key == "@parameters") {
    refuse_kind("parametric");
  } else if (key == "@placeholders") {
    const std::size_t colon = value.find(':');
    if (!value.starts_with('$') || colon == not_found) refuse_text("'$name : value'", value);
    const std::string name(trimmed(value.substr(0, colon)));
    if (!header.placeholders.emplace(name, trimmed(value.substr(colon + 1))).second) {
      throw InvalidArgument("the placeholder " + shown(name) + " is defined twice");
    }
  } else if (key == "@reward_models" && header.reward_models.empty()) {
    header.reward_models = text;
  } else if (auto& count = key == "@nr_states" ? header.states : header.choices;
             key.starts_with("@nr_") && !count) {
    count = {take_index_word(value, "a count"), line};
    expect_end(value);
  } else {
    refuse_text("a key such as '@type' or '@model'", value);
  }
}

/// Reads up to and including `@model`.
inline DrnHeader read_drn_header(LineReader& lines) {
  const std::vector<std::string> known{"@type",         "@value_type",    "@parameters",
                                       "@placeholders", "@reward_models", "@nr_states",
                                       "@nr_choices",   "@model"};
  DrnHeader header;
  NamePool seen;
  std::string key;
  bool typed = false;
  while (key != "@model") {
    if (!lines.next()) throw InvalidArgument("the file ends before '@model'");
    std::string_view value = lines.line();
    const std::string_view line = trimmed(value);
    if (line == drn_numbers_are_names) header.numbers_are_names = true;
    if (line == "// Exported by prism") header.by_prism = true;
    if (line.empty() || line.starts_with("//")) continue;
    if (line.starts_with('@')) {
      key = line.substr(0, line.find_first_of(": \t"));
      if (position_of(known, key) == no_index) {
        throw InvalidArgument("unknown key " + shown(key) + "; the keys are: " + list_names(known) +
                              suggestion(key, known));
      }
      if (seen.find(key) != no_index) throw InvalidArgument(shown(key) + " is given twice");
      seen.intern(key);
      value = line.substr(key.size());
      take(value, ":");
      skip_blanks(value);
      if (value.empty()) continue;
    }
    read_drn_value(header, key, value, lines.number());
    typed = typed || key == "@type";
  }
  if (!typed) throw InvalidArgument("the header has no '@type'");
  if (!header.states) throw InvalidArgument("the header has no '@nr_states'");
  return header;
}

}  // namespace cpa::detail
