#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/decimal.hpp>
#include <cpa/io/detail/common/text_memo.hpp>
#include <cpa/number/detail/value_pool.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// Whether the decimals of a format mean what they say, or may have been rounded.
enum class Decimals { exact, rounded };

/// Turns the numbers of a file into values. Each distinct text is parsed once, and each distinct
/// row is summed once.
class NumberReader {
 public:
  /// Stands for the text of a probability, whose value depends on its row.
  using TextId = Index;
  static constexpr TextId one = 0;
  /// As the last of a row: whatever the others leave of 1.
  static constexpr TextId rest = 1;

  NumberReader(ValuePool<Rational>& values, Decimals decimals)
      : decimals_(decimals), values_(&values) {}

  /// Follows the pool to where it has moved.
  void move_to(ValuePool<Rational>& values) { values_ = &values; }

  TextId probability(std::string_view text) {
    if (text.size() == 1 && text[0] == '1') return one;
    return probabilities_.get(text, [&](std::string_view) {
      const Rational value = parse(text);
      if (value.sign() < 0)
        throw InvalidArgument("the probability " + shown(text) + " is negative");
      entries_.push_back({std::string(text), value});
      return size_of(entries_) - 1;
    });
  }
  [[nodiscard]] const Rational& written(TextId id) const { return entries_[id].value; }

  ValueId cost(std::string_view text) {
    return costs_.get(text, [&](std::string_view) {
      const Rational value = parse(text);
      if (decimals_ == Decimals::exact) return values_->intern(value);
      return keep({std::string(text), value}, recover_cost(value, spelling_of(text)));
    });
  }

  /// The probabilities of a row, valid until the next call. Throws unless they sum to 1.
  std::span<const ValueId> row(std::span<const TextId> texts) {
    if (texts.size() == 1 && texts[0] == one) return {&one_value, 1};
    // The predicate keeps this a loop, which for so few items beats a call of memcmp.
    if (!std::equal(texts.begin(), texts.end(), last_row_.begin(), last_row_.end(),
                    [](TextId a, TextId b) { return a == b; }) ||
        texts.empty()) {
      find_row(texts);
    }
    return last_values_;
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

  struct Entry {
    std::string text;
    Rational value;
  };

  Rational parse(std::string_view text) {
    const auto unprintable = [](char c) { return c < ' ' || c > '~'; };
    if (text.empty() || std::any_of(text.begin(), text.end(), unprintable)) {
      refuse_text("a number", text);
    }
    Rational value = parse_rational(text);
    implied_digits_ += std::max(0L, std::abs(spelling_of(text).last_place) - ordinary_exponent);
    if (implied_digits_ > most_implied_digits) {
      throw InvalidArgument("the exponents in the file add up to more than the limit of " +
                            std::to_string(most_implied_digits));
    }
    return value;
  }

  [[gnu::noinline]] void find_row(std::span<const TextId> texts) {
    if (rows_.size() == most_cached_rows) {
      rows_.clear();
      row_values_.clear();
      first_value_.clear();
    }
    const Index id = rows_.intern(texts);
    if (id == first_value_.size()) {
      first_value_.push_back(row_values_.size());
      const std::vector<Rational> values = row_values(texts);
      for (const Index i : ids_below(texts.size())) {
        row_values_.push_back(keep(entries_[texts[i]], values[i]));
      }
    }
    last_row_ = rows_[id];
    last_values_ = {row_values_.data() + first_value_[id], texts.size()};
  }

  [[nodiscard]] std::vector<Rational> row_values(std::span<const TextId> texts) const {
    std::vector<Rational> values;
    long digits = 0;
    for (const TextId id : texts) {
      values.push_back(written(id));
      digits = std::max(digits, spelling_of(entries_[id].text).digits);
    }
    const Rational sum = sum_of(values);
    if (!texts.empty() && texts.back() == rest && sum <= 1) {
      values.back() = 1 - sum;
      return values;
    }
    if (sum == 1 && (digits < least_rounded_digits || decimals_ == Decimals::exact)) return values;
    if (decimals_ == Decimals::exact) refuse_sum(sum);
    std::vector<Decimal> row;
    row.reserve(texts.size());
    for (const TextId id : texts) {
      row.push_back(interpret_decimal(written(id), spelling_of(entries_[id].text), digits));
    }
    return recover_row(row, allowance_);
  }

  ValueId keep(const Entry& entry, const Rational& value) {
    if (first_change_.empty() && value != entry.value) {
      first_change_ = entry.text + " as " + value.to_string();
    }
    return values_->intern(value);
  }

  Decimals decimals_;
  ValuePool<Rational>* values_;
  TextMemo probabilities_;
  TextMemo costs_;
  std::vector<Entry> entries_{{"1", 1}, {"0", 0}};  // by TextId
  SequencePool rows_;
  std::vector<std::size_t> first_value_;  // by row
  std::vector<ValueId> row_values_;
  std::span<const TextId> last_row_;
  std::span<const ValueId> last_values_;
  Rational allowance_;
  long implied_digits_ = 0;
  std::string first_change_;
};

}  // namespace cpa::detail
