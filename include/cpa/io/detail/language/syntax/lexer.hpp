#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/syntax/sources.hpp>

namespace cpa::detail::language {

enum class TokenKind { word, integer, decimal, quoted, symbol, end };

struct Token {
  TokenKind kind = TokenKind::end;
  Span text;
};

/// The words that cannot be names. PRISM reserves more, such as `P`, `F`, `label` and `system`;
/// programs written for Storm use them, so we do not.
inline bool is_keyword(std::string_view word) {
  static constexpr std::array<std::string_view, 14> keywords{
      "bool",  "const", "dtmc", "endinit", "endmodule", "endrewards", "endsystem",
      "false", "init",  "int",  "mdp",     "module",    "rewards",    "true"};
  return std::find(keywords.begin(), keywords.end(), word) != keywords.end();
}

/// The tokens of a text, one at a time. A copy looks ahead.
class Lexer {
 public:
  explicit Lexer(Span text) : rest_(text), last_(text.substr(0, 0)) { scan(); }

  [[nodiscard]] const Token& next() const { return next_; }
  [[nodiscard]] bool at(std::string_view text) const { return next_.text == text; }
  [[nodiscard]] bool at(TokenKind kind) const { return next_.kind == kind; }
  [[nodiscard]] bool at_name() const { return at(TokenKind::word) && !is_keyword(next_.text); }

  /// Whether the token after the next one is `text`.
  [[nodiscard]] bool then(std::string_view text) const {
    Lexer ahead = *this;
    ahead.take();
    return ahead.at(text);
  }

  /// The text from `first` to the last token that was taken.
  [[nodiscard]] Span since(Span first) const { return spanning(first, last_); }

  Span take() {
    last_ = next_.text;
    scan();
    return last_;
  }
  bool take(std::string_view text) {
    if (!at(text)) return false;
    take();
    return true;
  }
  void expect(std::string_view text) {
    if (!take(text)) refuse(shown(text));
  }
  /// `what` says in a message whose name it is.
  Span expect_name(std::string_view what) {
    if (at_name()) return take();
    refuse(what, at(TokenKind::word) ? ", which is a reserved word; choose another name" : "");
  }
  /// A name in double quotes, without them and the blanks around it.
  Span expect_quoted(std::string_view what) {
    if (!at(TokenKind::quoted)) refuse(std::string(what) + " in double quotes");
    const Span name = trimmed(next_.text.substr(1, next_.text.size() - 2));
    if (!is_identifier(name)) {
      fail(name, "the name ", shown(name), " must be a letter or _, then letters, digits and _");
    }
    take();
    return name;
  }

  [[noreturn]] void refuse(std::string_view expected, std::string_view remark = "") const {
    fail(next_.text, "expected ", expected, ", found ",
         at(TokenKind::end) ? "the end of the text" : shown(next_.text), remark);
  }

 private:
  [[nodiscard]] char peek(std::size_t offset) const {
    return offset < rest_.size() ? rest_[offset] : '\0';
  }
  [[nodiscard]] std::size_t after_digits(std::size_t offset) const {
    while (is_digit(peek(offset))) ++offset;
    return offset;
  }
  static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }

  void cut(TokenKind kind, std::size_t length) {
    next_ = {kind, rest_.substr(0, length)};
    rest_.remove_prefix(length);
  }

  void scan() {
    skip_space();
    const char first = peek(0);
    if (rest_.empty()) return cut(TokenKind::end, 0);
    if (is_digit(first) || (first == '.' && is_digit(peek(1)))) return scan_number();
    if (is_letter(first)) {
      std::size_t length = 1;
      while (is_letter(peek(length)) || is_digit(peek(length))) ++length;
      return cut(TokenKind::word, length);
    }
    if (first == '"') {
      const std::size_t close = rest_.find_first_of("\"\n", 1);
      if (peek(close) != '"') fail(rest_, "the double quote is not closed");
      return cut(TokenKind::quoted, close + 1);
    }
    if (rest_.starts_with("/*")) fail(rest_, "comments start with //; there is no /* */");
    for (const std::string_view symbol : {"<=>", "<=", ">=", "!=", "=>", "->", ".."}) {
      if (has_prefix(rest_, symbol)) return cut(TokenKind::symbol, symbol.size());
    }
    if (std::string_view("!&|:;,()[]{}=<>+-*/%^'?").find(first) != not_found) {
      return cut(TokenKind::symbol, 1);
    }
    fail(rest_, "the character ",
         shown(rest_.substr(0, std::max<std::size_t>(character_length(rest_), 1))),
         " has no meaning in the PRISM language");
  }

  void skip_space() {
    while (!rest_.empty()) {
      if (has_prefix(rest_, "//")) {
        rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
      } else if (is_blank(rest_[0]) || rest_[0] == '\n' || rest_[0] == '\r') {
        rest_.remove_prefix(1);
      } else {
        return;
      }
    }
  }

  // 0..N is three tokens.
  void scan_number() {
    const std::size_t whole = after_digits(0);
    std::size_t length = whole;
    if (peek(length) == '.' && peek(length + 1) != '.') length = after_digits(length + 1);
    if (peek(length) == 'e' || peek(length) == 'E') {
      const std::size_t digits =
          length + (peek(length + 1) == '-' || peek(length + 1) == '+' ? 2 : 1);
      if (is_digit(peek(digits))) length = after_digits(digits);
    }
    cut(length == whole ? TokenKind::integer : TokenKind::decimal, length);
  }

  Span rest_;
  Span last_;
  Token next_;
};

}  // namespace cpa::detail::language
