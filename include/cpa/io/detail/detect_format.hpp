#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/syntax/parser.hpp>
#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/format.hpp>

namespace cpa::detail {

inline bool seems_umb(const Input& input) {
  const auto& member = input.member();
  return member && (*member == "index.json" || member->ends_with(".bin"));
}

/// What a first line that is not a comment says about the format. `text` goes on from its start.
inline std::optional<Format> format_of_line(std::string_view line, std::string_view text) {
  std::string_view rest = line;
  const std::string first = lower_case(take_word(rest));
  const std::string_view second = take_word(rest);
  if (take_word(rest) == "->") return Format::cpa;
  if (language::starts_as_program(text)) return Format::program;
  for (const char* keyword : {"initial", "internal", "external", "costs", "label", "states"}) {
    if (first == keyword) return Format::cpa;
  }
  if (line.starts_with('@')) return Format::drn;
  if (rest = line; take(rest, "des") && take(rest, '(')) return Format::aut;
  for (const char* kind : {"dtmc", "mdp", "ctmc", "ctmdp", "ma", "pomdp", "pta", "smg"}) {
    if (first == kind) return Format::storm;
  }
  const auto numeric = [](char c) { return is_digit(c) || is_blank(c); };
  if (!second.empty() && std::all_of(line.begin(), line.end(), numeric)) return Format::prism;
  return std::nullopt;
}

/// The format of a text, if its start tells.
inline std::optional<Format> format_of_text(Lookahead& text) {
  constexpr std::size_t longest_preamble = std::size_t{16} << 20U;
  for (std::size_t wanted = chunk_size; wanted <= longest_preamble; wanted *= 16) {
    std::string_view head = text.head(wanted);
    if (head.size() >= wanted) head = head.substr(0, head.rfind('\n') + 1);
    while (!head.empty()) {
      std::string_view line = head.substr(0, head.find('\n'));
      head.remove_prefix(std::min(head.size(), line.size() + 1));
      while (line.starts_with(utf8_mark)) line.remove_prefix(utf8_mark.size());
      line = trimmed(line);
      if (line.empty() || line.starts_with('#') || line.starts_with("//")) continue;
      return format_of_line(line, language::spanning(line, head));
    }
  }
  return std::nullopt;
}

}  // namespace cpa::detail
