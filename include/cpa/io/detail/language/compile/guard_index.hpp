#pragma once

// All of a program's conditions at once. Most guards are conjunctions of tests on one variable
// each. So each value of each variable has a row of bits, one for each condition that the value
// does not rule out, and the AND of one row for each variable leaves the few conditions that may
// hold. Only their other conjuncts, if any, are evaluated.
//
// A conjunct is tabulated only if none before it can fail, so errors are those of plain evaluation.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <cpa/io/detail/language/terms/evaluator.hpp>
#include <cpa/model/detail/variables.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail::language {

class GuardIndex {
 public:
  GuardIndex() = default;

  GuardIndex(const Terms& terms, const Variables& variables, std::span<const Term> conditions)
      : width_(size_of(conditions) / 64 + 1),
        possible_(width_),
        has_rest_(width_),
        table_of_(variables.size(), no_index) {
    std::vector<Int> values(variables.size());
    std::vector<Term> conjuncts;
    for (const Index condition : ids_below(conditions.size())) {
      possible_[condition / 64] |= bit(condition);
      conjuncts.clear();
      split(terms, conditions[condition], conjuncts);
      bool may_fail = false;
      for (const Term& conjunct : conjuncts) {
        may_fail = may_fail || terms[conjunct].bounds.may_fail;
        if (!may_fail && tabulate(terms, variables, condition, conjunct, values)) continue;
        rest_.push_back(conjunct);
        has_rest_[condition / 64] |= bit(condition);
      }
      first_rest_.push_back(size_of(rest_));
    }
  }

  /// The words of a set of conditions.
  [[nodiscard]] Index width() const { return width_; }

  /// Sets `set` to the conditions that may hold in a state, and makes sure of the first `count`.
  void select(const PackedWord* state, const Evaluator& evaluator, Index count,
              PackedWord* set) const {
    for (Index i = 0; i < width_; ++i) {
      PackedWord bits = possible_[i];
      for (const Table& table : tables_) {
        bits &= rows_[table.first_word + table.field.get(state) * width_ + i];
      }
      for (PackedWord open = bits & has_rest_[i]; open != 0; open &= open - 1) {
        const Index condition = 64 * i + static_cast<Index>(std::countr_zero(open));
        if (condition >= count) break;
        if (!confirm(condition, evaluator)) bits ^= bit(condition);
      }
      set[i] = bits;
    }
  }

  /// Whether a condition holds, given that it may.
  [[nodiscard]] bool confirm(Index condition, const Evaluator& evaluator) const {
    for (Index i = first_rest_[condition]; i < first_rest_[condition + 1]; ++i) {
      if (!evaluator.holds(rest_[i])) return false;
    }
    return true;
  }

  /// The least member of `set` from `first` on. It is at least `last` if none is below that.
  static Index next(const PackedWord* set, Index first, Index last) {
    Index word = first / 64;
    PackedWord bits = set[word] & (~PackedWord{0} << (first % 64));
    while (bits == 0) {
      if (64 * ++word >= last) return last;
      bits = set[word];
    }
    return 64 * word + static_cast<Index>(std::countr_zero(bits));
  }

  /// Visits the members of `set` from `first` up to `last`.
  template <class Visit>
  [[gnu::always_inline]] static void for_each(const PackedWord* set, Index first, Index last,
                                              const Visit& visit) {
    for (; first < last && (first = next(set, first, last)) < last; ++first) visit(first);
  }

 private:
  struct Table {
    Packing::Field field;
    std::size_t first_word;
  };

  static PackedWord bit(Index condition) { return PackedWord{1} << (condition % 64); }

  static void split(const Terms& terms, const Term& term, std::vector<Term>& conjuncts) {
    constexpr std::size_t most = 256;  // shared formulas can stand for millions
    if (term.op != Op::all || conjuncts.size() >= most) return conjuncts.push_back(term);
    for (const Term& operand : terms.operands(term)) split(terms, operand, conjuncts);
  }

  bool tabulate(const Terms& terms, const Variables& variables, Index condition,
                const Term& conjunct, std::vector<Int>& values) {
    if (conjunct.op == Op::constant) {
      if (conjunct.value == 0) possible_[condition / 64] &= ~bit(condition);
      return true;
    }
    const Index number = terms[conjunct].variable;
    if (number >= Terms::several) return false;
    const Variable& variable = variables[number];
    const std::size_t row_count = std::size_t{variable.offset(variable.high)} + 1;
    const bool is_new = table_of_[number] == no_index;
    const std::size_t work = row_count * (terms[conjunct].size + (is_new ? width_ : 0));
    if (row_count > most_rows || work > budget_) return false;
    budget_ -= work;
    if (is_new) {
      table_of_[number] = size_of(tables_);
      tables_.push_back({variables.packing()[number], rows_.size()});
      rows_.resize(rows_.size() + row_count * width_, ~PackedWord{0});
    }
    const std::size_t first = tables_[table_of_[number]].first_word + condition / 64;
    const Evaluator evaluator(terms, values.data());
    for (std::size_t row = 0; row < row_count; ++row) {
      values[number] = variable.low + static_cast<Int>(row);
      if (!evaluator.holds(conjunct)) rows_[first + row * width_] &= ~bit(condition);
    }
    return true;
  }

  // Tables must stay in the cache, and take no longer to fill than a small model takes to build.
  static constexpr std::size_t most_rows = 4096;
  std::size_t budget_ = std::size_t{1} << 22U;

  Index width_ = 1;
  std::vector<PackedWord> possible_;
  std::vector<PackedWord> has_rest_;
  std::vector<Index> table_of_;  // by variable
  std::vector<Table> tables_;
  std::vector<PackedWord> rows_;
  std::vector<Term> rest_;
  std::vector<Index> first_rest_{0};  // by condition, and one past the last
};

}  // namespace cpa::detail::language
