#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/error.hpp>

namespace cpa::detail {

struct Word {
  std::string_view text;
  bool quoted = false;
  /// A quoted word is always a name.
  [[nodiscard]] bool is(std::string_view keyword) const { return !quoted && text == keyword; }
};

/// Text pasted from a page or a word processor has these between its words.
inline constexpr std::string_view no_break_space = "\xc2\xa0";

/// Splits lines of `.cpa` into words.
class WordSplitter {
 public:
  /// Valid while `line` is, and until the next call.
  std::span<const Word> split(std::string_view line) {
    words_.clear();
    unescaped_.clear();
    unescaped_.reserve(line.size());  // so that it never moves under the words
    while (!line.empty() && line.front() != '#') {
      if (const std::size_t gap = gap_length(line); gap > 0) {
        line.remove_prefix(gap);
      } else {
        words_.push_back(line.front() == '"' ? take_escaped(line) : take_bare(line));
      }
    }
    return words_;
  }

 private:
  static std::size_t gap_length(std::string_view text) {
    if (is_blank(text.front())) return 1;
    return text.starts_with(no_break_space) ? no_break_space.size() : 0;
  }
  static bool word_ends(std::string_view rest) {
    return rest.empty() || rest.front() == '#' || gap_length(rest) > 0;
  }

  static Word take_bare(std::string_view& line) {
    const std::string_view start = line;
    while (!word_ends(line)) line.remove_prefix(1);
    return {start.substr(0, start.size() - line.size())};
  }

  Word take_escaped(std::string_view& line) {
    const std::size_t start = unescaped_.size();
    std::size_t at = 1;
    for (; at < line.size() && line[at] != '"'; ++at) {
      if (line.substr(at, 2) == "\\\"" || line.substr(at, 2) == "\\\\") ++at;
      unescaped_ += line[at];
    }
    if (at == line.size()) throw InvalidArgument("the quote in " + shown(line) + " is not closed");
    line.remove_prefix(at + 1);
    if (!word_ends(line)) refuse_text("a blank after the closing quote", line);
    return {std::string_view(unescaped_).substr(start), true};
  }

  std::vector<Word> words_;
  std::string unescaped_;
};

/// A name as a word that reads back the same, wherever it stands.
inline std::string cpa_word(std::string_view name) {
  if (has_line_break(name)) {
    throw IoError("the .cpa format cannot hold the name " + shown(name));
  }
  require_utf8(name);
  const auto special = [](char c) {
    return is_control(c) || c == ' ' || c == '"' || c == '#' || c == '\\' || c == '\xc2';
  };
  if (!name.empty() && name != "->" && name != "+" && name != "cost" && !name.starts_with("//") &&
      !name.starts_with('\xef') && std::none_of(name.begin(), name.end(), special)) {
    return std::string(name);
  }
  std::string word = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\') word += '\\';
    word += c;
  }
  return word + '"';
}

}  // namespace cpa::detail
