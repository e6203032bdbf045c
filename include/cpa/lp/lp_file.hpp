#pragma once

#include <cmath>
#include <cstddef>
#include <ostream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <cpa/lp/problem.hpp>

namespace cpa {
namespace detail {

struct LpTerm {
  lp::ColumnId column;
  Rational coefficient;
};

/// The format has no fractions, and its readers take whatever is below the normal doubles for 0.
inline std::string lp_number(const Rational& value) {
  const double rounded = value.to_double();
  if (value != 0 && !std::isnormal(rounded)) {
    constexpr std::size_t longest = 40;
    const std::string text = to_string(value);
    throw InvalidArgument("an LP file cannot hold the number " + text.substr(0, longest) +
                          (text.size() > longest ? "..." : "") + ", which is too " +
                          (abs(value) < 1 ? "small" : "large") + " for a double");
  }
  return to_string(rounded);
}

/// The least factor that makes a row whole, or 1 if a double could not then hold it exactly.
inline Rational whole_row_factor(const std::vector<LpTerm>& terms, const Rational& bound) {
  const Rational limit(1'000'000'000);
  Rational factor = bound.denominator();
  for (const LpTerm& term : terms) {
    if (factor <= limit) factor *= (term.coefficient * factor).denominator();
  }
  return factor <= limit ? factor : Rational(1);
}

inline void write_lp_terms(std::ostream& out, const std::vector<LpTerm>& terms,
                           const Rational& factor) {
  constexpr std::size_t terms_in_a_line = 8;
  if (terms.empty()) out << " 0 x0";
  std::size_t written = 0;
  for (const auto& [column, coefficient] : terms) {
    if (written > 0 && written % terms_in_a_line == 0) out << "\n   ";
    out << (coefficient.sign() < 0 ? " - " : " + ") << lp_number(abs(coefficient) * factor) << " x"
        << std::to_string(column);
    ++written;
  }
}

}  // namespace detail

namespace lp {

/// Writes a problem in the CPLEX LP format, which `glpsol --lp` and most other solvers read. Column
/// i is named `xi` and row i `ri`. Each row is scaled to whole numbers where those stay small, so
/// that 1/3 is not rounded; the objective is not scaled. Other numbers are rounded to doubles. One
/// that is too large or too small for that throws `InvalidArgument`, and nothing is written.
template <Scalar Number>
void write_lp(std::ostream& stream, const Problem<Number>& problem) {
  std::ostringstream out;
  using detail::convert;
  std::vector<detail::LpTerm> objective;
  std::vector<std::vector<detail::LpTerm>> rows(problem.rows().size());
  for (ColumnId id = 0; id < problem.columns().size(); ++id) {
    const auto& column = problem.columns()[id];
    objective.push_back({id, convert<Rational>(column.cost)});
    for (const auto& entry : column.entries) {
      rows[entry.row].push_back({id, convert<Rational>(entry.coefficient)});
    }
  }
  out << "Minimize\n cost:";
  detail::write_lp_terms(out, objective, 1);
  out << "\nSubject To\n";
  if (rows.empty()) out << " always: x0 >= 0\n";  // the format asks for a row
  for (RowId id = 0; id < rows.size(); ++id) {
    const Sense sense = problem.rows()[id].sense;
    const auto bound = convert<Rational>(problem.rows()[id].bound);
    const Rational factor = detail::whole_row_factor(rows[id], bound);
    out << " r" << std::to_string(id) << ':';
    detail::write_lp_terms(out, rows[id], factor);
    const char* inequality = sense == Sense::at_most ? " <= " : " >= ";
    out << (sense == Sense::equal ? " = " : inequality) << detail::lp_number(bound * factor)
        << '\n';
  }
  stream << out.view() << "End\n";
}

}  // namespace lp
}  // namespace cpa
