#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/io/error.hpp>
#include <cpa/io/limits.hpp>

namespace cpa::detail {

/// Throws `ParseError` for bad JSON, and for nesting past the limit: copying, comparing and
/// printing a JSON value all recurse.
inline nlohmann::json parse_json(std::string_view text, const std::string& name,
                                 const ReadLimits& limits = {}) {
  const auto line_at = [&](std::size_t offset) {
    const std::string_view before = text.substr(0, offset);
    return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
  };
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') in_string = !in_string;
    if (in_string) {
      if (c == '\\') ++at;
    } else if (c == ']' || c == '}') {
      depth -= std::min<std::size_t>(depth, 1);
    } else if ((c == '[' || c == '{') && ++depth > limits.json_depth) {
      throw ParseError(name, line_at(at),
                       "the JSON is nested deeper than the limit of " +
                           std::to_string(limits.json_depth) + " levels");
    }
  }
  const auto cause = [](std::string_view message) {
    constexpr std::size_t longest = 200;
    message = message.substr(0, message.find("; last read"));
    const std::size_t colon = message.find(": ");
    const std::size_t start = colon == std::string_view::npos ? message.find("] ") : colon;
    return "this is not valid JSON: " + std::string(message.substr(start + 2, longest));
  };
  try {
    return nlohmann::json::parse(text.begin(), text.end());
  } catch (const nlohmann::json::parse_error& error) {
    throw ParseError(name, line_at(error.byte - 1), cause(error.what()));
  } catch (const nlohmann::json::exception& error) {
    throw ParseError(name, 0, cause(error.what()));
  }
}

/// The keys of the object that the keys in `path` lead to, in the order of the text, which a parsed
/// value forgets. The text must be valid JSON.
inline std::vector<std::string> json_keys_in_order(std::string_view text,
                                                   const std::vector<std::string>& path) {
  std::vector<std::string> keys;
  std::vector<std::string> open;  // the latest key of each object or list around this place
  std::string_view last_string;
  text = text.substr(0, text.find('\0'));  // where the parser stops
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') {
      const std::size_t start = at;
      while (text[++at] != '"') at += text[at] == '\\' ? 1U : 0U;
      last_string = text.substr(start, at + 1 - start);
    } else if (c == '{' || c == '[') {
      open.emplace_back();
    } else if (c == '}' || c == ']') {
      open.pop_back();
    } else if (c == ':' && open.size() <= path.size() + 1) {
      open.back() =
          nlohmann::json::parse(last_string.begin(), last_string.end()).get<std::string>();
      if (open.size() > path.size() && std::equal(path.begin(), path.end(), open.begin()))
        keys.push_back(open.back());
    }
  }
  return keys;
}

}  // namespace cpa::detail
