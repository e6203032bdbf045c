#pragma once

#include <iostream>
#include <string_view>
#include <type_traits>

/// Prints an example's results, and remembers whether each was the expected one.
class Checks {
 public:
  template <class Value>
  void equal(std::string_view what, const Value& value,
             const std::type_identity_t<Value>& expected) {
    std::cout << what << ": " << std::boolalpha << value << '\n';
    if (value == expected) return;
    std::cout << "  but it should be " << expected << '\n';
    failed_ = true;
  }
  void holds(std::string_view what, bool value) { equal(what, value, true); }

  [[nodiscard]] int exit_status() const { return failed_ ? 1 : 0; }

 private:
  bool failed_ = false;
};
