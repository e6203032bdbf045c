#pragma once

#include <cstddef>
#include <string>

#include <cpa/error.hpp>

namespace cpa {

/// A file cannot be read or written, or its format cannot hold the model.
class IoError : public Error {
 public:
  using Error::Error;
};

/// A file's content is malformed, unsupported or past a limit. The message is "file:line: cause",
/// and for a program "file:line:column: cause".
class ParseError : public IoError {
 public:
  ParseError(const std::string& file, std::size_t line, const std::string& cause)
      : IoError(file + (line == 0 ? "" : ':' + std::to_string(line)) + ": " + cause),
        file_length_(file.size()),
        line_(line) {}
  ParseError(const std::string& file, std::size_t line, std::size_t column,
             const std::string& cause)
      : IoError(file + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + cause),
        file_length_(file.size()),
        line_(line),
        column_(column) {}

  [[nodiscard]] std::string file() const { return {what(), file_length_}; }
  /// Counted from 1. It is 0 where no line is to blame, as in a binary file.
  [[nodiscard]] std::size_t line() const { return line_; }
  /// In characters, counted from 1. It is 0 except in programs.
  [[nodiscard]] std::size_t column() const { return column_; }

 private:
  std::size_t file_length_;
  std::size_t line_;
  std::size_t column_ = 0;
};

}  // namespace cpa
