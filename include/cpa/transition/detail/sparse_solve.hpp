#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <Eigen/SparseLU>

#include <cpa/number/scalar.hpp>
#include <cpa/support/id_table.hpp>

// The only header that includes Eigen.

namespace cpa::detail {

/// Any `Scalar` as Eigen needs it, which writes its constants as doubles. Users then need not
/// describe their number type to Eigen, and the library claims no traits that they might.
template <Scalar Number>
struct EigenScalar {
  Number value{0};

  EigenScalar() = default;
  explicit EigenScalar(Number number) : value(std::move(number)) {}
  template <class Literal>
    requires std::is_arithmetic_v<Literal>
  EigenScalar(Literal literal) : value(convert<Number>(static_cast<double>(literal))) {}

  using Self = EigenScalar;
  friend Self operator+(const Self& a, const Self& b) { return Self(Number(a.value + b.value)); }
  friend Self operator-(const Self& a, const Self& b) { return Self(Number(a.value - b.value)); }
  friend Self operator*(const Self& a, const Self& b) { return Self(Number(a.value * b.value)); }
  friend Self operator/(const Self& a, const Self& b) { return Self(Number(a.value / b.value)); }
  friend Self operator-(const Self& a) { return Self(Number(-a.value)); }
  friend Self abs(const Self& a) { return a.value < Number(0) ? -a : a; }
  Self& operator+=(const Self& other) { return *this = *this + other; }
  Self& operator-=(const Self& other) { return *this = *this - other; }
  Self& operator*=(const Self& other) { return *this = *this * other; }
  Self& operator/=(const Self& other) { return *this = *this / other; }
  friend bool operator==(const Self& a, const Self& b) { return a.value == b.value; }
  friend bool operator<(const Self& a, const Self& b) { return a.value < b.value; }
  friend bool operator<=(const Self& a, const Self& b) { return a.value <= b.value; }
  friend bool operator>(const Self& a, const Self& b) { return a.value > b.value; }
  friend bool operator>=(const Self& a, const Self& b) { return a.value >= b.value; }
};

}  // namespace cpa::detail

template <cpa::Scalar Number>
struct Eigen::NumTraits<cpa::detail::EigenScalar<Number>>
    : Eigen::GenericNumTraits<cpa::detail::EigenScalar<Number>> {
  enum { IsSigned = 1, RequireInitialization = 1, AddCost = 20, MulCost = 20 };
};

namespace cpa::detail {

template <Scalar Number>
struct MatrixEntry {
  Index row;
  Index column;
  Number value;
};

/// The x with A x = `right`, for a regular square A. Entries in the same place add up.
template <Scalar Number>
std::vector<Number> sparse_solve(const std::vector<MatrixEntry<Number>>& entries,
                                 std::vector<Number> right) {
  if (right.empty()) return right;
  constexpr bool native = std::floating_point<Number>;
  using Entry = std::conditional_t<native, Number, EigenScalar<Number>>;
  const auto size = static_cast<int>(right.size());
  std::vector<Eigen::Triplet<Entry>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, column, value] : entries) {
    triplets.emplace_back(static_cast<int>(row), static_cast<int>(column), Entry(value));
  }
  Eigen::SparseMatrix<Entry> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  const Eigen::SparseLU<Eigen::SparseMatrix<Entry>> factors(matrix);
  if (factors.info() != Eigen::Success) {
    throw SolverError("a scheduler's linear system is singular in this number type");
  }
  Eigen::Matrix<Entry, Eigen::Dynamic, 1> known(size);
  for (int i = 0; i < size; ++i) known[i] = Entry(right[static_cast<std::size_t>(i)]);
  const Eigen::Matrix<Entry, Eigen::Dynamic, 1> solution = factors.solve(known);
  for (int i = 0; i < size; ++i) {
    if constexpr (native) {
      right[static_cast<std::size_t>(i)] = solution[i];
    } else {
      right[static_cast<std::size_t>(i)] = solution[i].value;
    }
  }
  return right;
}

}  // namespace cpa::detail
