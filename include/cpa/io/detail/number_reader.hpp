#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/decimal.hpp>
#include <cpa/model/detail/id_range.hpp>
#include <cpa/model/detail/names.hpp>
#include <cpa/number/detail/value_pool.hpp>

namespace cpa::detail {

/// Whether the decimals of a format mean what they say, or may have been rounded.
enum class Decimals { exact, rounded };

/// Turns the numbers of a file into values. Each distinct text is parsed once, and each distinct
/// row is summed once.
class NumberReader {
 public:
  /// Stands for the text of a number.
  using TextId = Index;
  static constexpr TextId one = 0;
  /// As the last of a row: whatever the others leave of 1.
  static constexpr TextId rest = 1;

  NumberReader(ValuePool<Rational>& values, Decimals decimals)
      : decimals_(decimals), values_(&values) {
    text_id("1");
    texts_.intern("\n");  // for `rest`; no line holds it
    written_.push_back(zero_value);
  }

  /// Follows the pool to where it has moved.
  void move_to(ValuePool<Rational>& values) { values_ = &values; }

  TextId probability(std::string_view text) {
    if (text == "1") return one;
    const TextId id = text_id(text);
    if (written(id).sign() < 0) {
      throw InvalidArgument("the probability " + shown(text) + " is negative");
    }
    return id;
  }

  ValueId cost(std::string_view text) {
    if (text == "0") return zero_value;
    const TextId id = text_id(text);
    if (decimals_ == Decimals::exact) return written_[id];
    if (costs_.size() <= id) costs_.resize(texts_.size(), no_index);
    if (costs_[id] == no_index) {
      costs_[id] = values_->intern(recover_cost(written(id), spelling_of(text)));
      note_change(id, costs_[id]);
    }
    return costs_[id];
  }

  [[nodiscard]] const Rational& written(TextId id) const { return (*values_)[written_[id]]; }

  /// The probabilities of a row, valid until the next call. Throws unless they sum to 1.
  std::span<const ValueId> row(std::span<const TextId> texts) {
    if (texts.size() == 1 && texts[0] == one) return {&one_value, 1};
    if (rows_.size() == most_cached_rows) {
      rows_.clear();
      settled_.clear();
      first_settled_.clear();
    }
    const Index id = rows_.intern(texts);
    if (id == first_settled_.size()) {
      first_settled_.push_back(settled_.size());
      settle(texts);
    }
    return {settled_.data() + first_settled_[id], texts.size()};
  }

  /// Lets rows miss 1 by this much more than rounding explains.
  void allow(const Rational& miss) { allowance_ = miss; }

  /// The first number that was not taken as written, as in "0.3333333333 as 1/3"; else empty.
  [[nodiscard]] const std::string& first_change() const { return first_change_; }

 private:
  static constexpr Index most_cached_rows = 1U << 16U;
  // A few bytes such as 1e-9999 make a long number, so the total is limited too.
  static constexpr long most_implied_digits = 100'000'000;
  static constexpr long ordinary_exponent = 400;

  TextId text_id(std::string_view text) {
    const TextId id = texts_.intern(text);
    if (id == written_.size()) parse(text);
    return id;
  }

  void parse(std::string_view text) {
    if (text.empty()) refuse_text("a number", text);
    if (std::any_of(text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; })) {
      refuse_text("a number", text);
    }
    written_.push_back(values_->intern(parse_rational(text)));
    implied_digits_ += std::max(0L, std::abs(spelling_of(text).last_place) - ordinary_exponent);
    if (implied_digits_ > most_implied_digits) {
      throw InvalidArgument("the exponents in the file add up to more than the limit of " +
                            std::to_string(most_implied_digits));
    }
  }

  void settle(std::span<const TextId> texts) {
    Rational sum;
    bool plain = true;
    for (const TextId id : texts) {
      sum += written(id);
      plain = plain && spelling_of(texts_.names()[id]).digits < least_rounded_digits;
    }
    if (decimals_ == Decimals::exact || (plain && sum == 1)) {
      const bool has_rest = !texts.empty() && texts.back() == rest;
      if (has_rest ? sum > 1 : sum != 1) refuse_sum(sum);
      for (const TextId id : texts) settled_.push_back(written_[id]);
      if (has_rest) settled_.back() = values_->intern(1 - sum);
      return;
    }
    std::vector<Decimal> row;
    for (const TextId id : texts) {
      row.push_back(interpret_decimal(written(id), spelling_of(texts_.names()[id])));
    }
    const std::vector<Rational> recovered = recover_row(row, allowance_);
    for (const Index i : ids_below(texts.size())) {
      settled_.push_back(values_->intern(recovered[i]));
      note_change(texts[i], settled_.back());
    }
  }

  void note_change(TextId id, ValueId value) {
    if (value == written_[id] || !first_change_.empty()) return;
    first_change_ = texts_.names()[id] + " as " + (*values_)[value].to_string();
  }

  Decimals decimals_;
  ValuePool<Rational>* values_;
  NamePool texts_;
  std::vector<ValueId> written_;  // by text
  std::vector<ValueId> costs_;    // by text, or no_index
  SequencePool rows_;
  std::vector<std::size_t> first_settled_;  // by row
  std::vector<ValueId> settled_;
  Rational allowance_;
  long implied_digits_ = 0;
  std::string first_change_;
};

}  // namespace cpa::detail
