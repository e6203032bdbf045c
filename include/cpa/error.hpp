#pragma once

#include <stdexcept>

namespace cpa {

/// The base of every exception that the library throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A model or an argument breaks a rule: an unknown name, a distribution that does not sum to 1.
class InvalidArgument : public Error {
 public:
  using Error::Error;
};

/// A solver policy gave no answer. This is never taken to mean "infeasible".
class SolverError : public Error {
 public:
  using Error::Error;
};

/// The caller's stop token ended the computation.
class Stopped : public Error {
 public:
  using Error::Error;
};

}  // namespace cpa
