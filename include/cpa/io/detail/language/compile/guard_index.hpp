#pragma once

// All of a program's conditions at once. Most guards are conjunctions of tests on one variable
// each. So each value of each variable has a row of bits, one for each condition that the value
// does not rule out, and the AND of one row for each variable leaves the few conditions that may
// hold. Only their other conjuncts, if any, are evaluated.
//
// With thousands of conditions the rows get too long, and a `Sieve` finds the candidates instead.
//
// A conjunct is tabulated only if none before it can fail, so errors are those of plain evaluation.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/selection.hpp>
#include <cpa/io/detail/language/terms/evaluator.hpp>
#include <cpa/io/detail/language/terms/sieve_builder.hpp>
#include <cpa/model/detail/variables.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail::language {

class GuardIndex {
 public:
  GuardIndex() = default;

  /// The conditions come in groups. `first` has the start of each, and the end of the last.
  GuardIndex(const Terms& terms, const Variables& variables, std::span<const Term> conditions,
             std::vector<Index> first)
      : first_(std::move(first)),
        width_(size_of(conditions) / 64 + 1),
        possible_(width_),
        has_rest_(width_),
        table_of_(variables.size(), no_index) {
    if (use_sieves(terms, conditions)) return;
    std::vector<Int> values(variables.size());
    std::vector<Term> conjuncts;
    const auto has_room = [&](const Term& all) {
      return conjuncts.size() < most_conjuncts &&
             (all.value == 0 || all.operand_count < most_conjuncts);  // or its sieve is faster
    };
    for (const Index condition : ids_below(conditions.size())) {
      possible_[condition / 64] |= bit(condition);
      conjuncts.clear();
      terms.split(conditions[condition], has_room, conjuncts);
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

  /// The conjuncts that need an evaluator.
  [[nodiscard]] const std::vector<Term>& rest() const { return rest_; }
  [[nodiscard]] bool is_empty(Index group) const { return first_[group] == first_[group + 1]; }

  /// An empty one, of the form that `select` needs.
  [[nodiscard]] Selection selection() const { return {std::vector<PackedWord>(width_)}; }

  /// Sets `set` to the conditions that may hold in a state, and makes sure of the first group.
  void select(const PackedWord* state, const Evaluator& evaluator, Selection& set) const {
    if (set.is_list()) {
      set.list.clear();
      return sift(0, evaluator, set.list);
    }
    const Index count = first_[1];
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
      set.bits[i] = bits;
    }
  }

  /// Visits the conditions of a later group that hold, given what `select` has made of `set`.
  template <class Visit>
  [[gnu::always_inline]] void for_each_holding(Index group, const Evaluator& evaluator,
                                               Selection& set, const Visit& visit) const {
    const std::size_t selected = set.list.size();
    if (set.is_list()) sift(group, evaluator, set.list);
    set.for_each(first_[group], first_[group + 1], [&](Index condition) {
      if (set.is_list() || confirm(condition, evaluator)) visit(condition);
    });
    if (set.is_list()) set.list.resize(selected);
  }

 private:
  struct Table {
    Packing::Field field;
    std::size_t first_word;
  };

  static PackedWord bit(Index condition) { return PackedWord{1} << (condition % 64); }

  /// Whether a condition holds, given that it may.
  [[nodiscard]] bool confirm(Index condition, const Evaluator& evaluator) const {
    for (Index i = first_rest_[condition]; i < first_rest_[condition + 1]; ++i) {
      if (!evaluator.holds(rest_[i])) return false;
    }
    return true;
  }

  /// Whether it pays. Each group has its own, since only a rule that fires needs its rewards.
  bool use_sieves(const Terms& terms, std::span<const Term> conditions) {
    if (conditions.size() <= most_in_rows) return false;
    for (const Index group : ids_below(first_.size() - 1)) {
      const auto members = conditions.subspan(first_[group], first_[group + 1] - first_[group]);
      sieves_.push_back(SieveBuilder(terms, SieveBuilder::Seeking::all_true).build(members));
      if (sieves_.back().largest_leaf > conditions.size() / 16) {
        sieves_.clear();
        return false;
      }
    }
    width_ = 0;
    rest_.assign(conditions.begin(), conditions.end());
    for (const Index condition : ids_below(conditions.size())) first_rest_.push_back(condition + 1);
    return true;
  }

  /// Appends the conditions of a group that hold.
  [[gnu::noinline]] void sift(Index group, const Evaluator& evaluator,
                              std::vector<Index>& list) const {
    std::size_t kept = list.size();
    sieves_[group].sift([&](const Term& subject) { return evaluator.integer(subject); }, list);
    for (std::size_t i = kept; i < list.size(); ++i) {
      const Index condition = first_[group] + list[i];
      if (confirm(condition, evaluator)) list[kept++] = condition;
    }
    list.resize(kept);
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
  static constexpr std::size_t most_in_rows = 1024;
  static constexpr std::size_t most_conjuncts = 256;  // shared formulas can stand for millions

  std::vector<Index> first_;
  std::vector<Sieve> sieves_;  // by group
  Index width_ = 1;            // of a row in words, or 0 if there are sieves
  std::vector<PackedWord> possible_;
  std::vector<PackedWord> has_rest_;
  std::vector<Index> table_of_;  // by variable
  std::vector<Table> tables_;
  std::vector<PackedWord> rows_;
  std::vector<Term> rest_;
  std::vector<Index> first_rest_{0};  // by condition, and one past the last
};

}  // namespace cpa::detail::language
