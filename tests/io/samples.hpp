#pragma once

#include <string>

#include "io/files.hpp"

namespace cpa::test {

/// Long enough for its text to span several chunks.
inline Automaton<> long_ring() {
  constexpr int length = 9000;
  std::string text;
  for (int i = 0; i < length; ++i) {
    text += std::to_string(i) + " go -> 1/3 0 + 2/3 " + std::to_string((i + 1) % length) + '\n';
  }
  return parsed(text);
}

inline std::string replaced(const std::string& text, char old_character,
                            const std::string& replacement) {
  std::string result;
  for (const char c : text) result += c == old_character ? replacement : std::string(1, c);
  return result;
}

}  // namespace cpa::test
