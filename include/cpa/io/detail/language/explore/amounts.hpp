#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>
#include <cpa/io/detail/language/explore/expansion.hpp>
#include <cpa/io/detail/language/explore/rounding.hpp>
#include <cpa/io/detail/language/explore/value_algebra.hpp>

namespace cpa::detail::language {

/// The probabilities and rewards in the evaluator's state, as ids of `values`.
class Amounts {
 public:
  Amounts(const Program& program, const Evaluator& evaluator, ValueAlgebra& values)
      : program_(program), evaluator_(evaluator), values_(values) {}

  [[nodiscard]] const Roundings& roundings() const { return roundings_; }

  ValueId reward(const Amount& amount) { return evaluate(amount, "a reward").first; }

  /// Gives `row` an outcome for each update, with probabilities that sum to 1.
  void find_probabilities(const Command& command, Outcomes& row) {
    row.resize(size_of(command.updates));
    if (!command.is_checked) return find_unchecked(command, row);
    Index i = 0;
    for (const Update& update : command.updates) row.probability(i++) = update.probability.known;
  }

 private:
  static constexpr std::string_view probability_role = "a probability";
  static constexpr std::size_t most_kept = std::size_t{1} << 20U;

  [[gnu::noinline]] void find_unchecked(const Command& command, Outcomes& row) {
    ValueId sum = zero_value;
    bool has_negative = false;
    for (const Index i : ids_below(row.size())) {
      row.probability(i) = evaluate(command.updates[i].probability, probability_role).first;
      has_negative = has_negative || values_[row.probability(i)].sign() < 0;
      sum = values_.sum(sum, row.probability(i));
    }
    if (sum != one_value || has_negative) mend(command, row);
  }

  /// Also tells whether it is rounded.
  std::pair<ValueId, bool> evaluate(const Amount& amount, std::string_view role) {
    if (amount.known != no_index) return {amount.known, false};
    auto [value, is_rounded] = evaluator_.amount(amount.term, role);
    if (is_rounded && roundings_.irrational.empty()) {
      roundings_.irrational = shown(program_.terms[evaluator_.source(amount.term)].text);
    }
    return {values_.intern(std::move(value)), is_rounded};
  }

  [[gnu::noinline]] void mend(const Command& command, Outcomes& row) {
    if (mended_.size() > most_kept) {
      rows_.clear();
      first_mended_.clear();
      mended_.clear();
    }
    key_.clear();
    for (const Index i : ids_below(row.size())) {
      key_.insert(key_.end(),
                  {row.probability(i), evaluator_.source(command.updates[i].probability.term).id});
    }
    const Index id = rows_.intern(key_);
    if (id == first_mended_.size()) add_mended(command);
    for (const Index i : ids_below(row.size())) row.probability(i) = mended_[first_mended_[id] + i];
  }

  void add_mended(const Command& command) {
    std::vector<Share> shares;
    Rational sum;
    for (const Update& update : command.updates) {
      const auto [value, is_rounded] = evaluate(update.probability, probability_role);
      const Term& term = update.probability.term;
      const Terms::Facts& facts = program_.terms[evaluator_.source(term)];
      shares.push_back({values_[value], facts.text, facts.has_decimal, is_rounded});
      sum += values_[value];
      if (values_[value].sign() >= 0 || shares.back().is_noise()) continue;
      fail(update.text, "the probability ", shown(update.text),
           " is negative: ", brief(values_[value]));
    }
    const auto values = mended_row(shares);
    if (!values) {
      fail(command.text, "the probabilities sum to ", brief(sum),
           ", not to 1 (write fractions such as 1/3, or the last as 1 minus the others)");
    }
    first_mended_.push_back(mended_.size());
    for (const Index i : ids_below(shares.size())) {
      const Rational& value = (*values)[i];
      mended_.push_back(values_.intern(value));
      const bool is_ours =
          shares[i].is_rounded && abs(value - shares[i].value) <= value * power_of_ten(-12);
      if (value == shares[i].value || is_ours || !roundings_.row.empty()) continue;
      roundings_.row = shown(shares[i].text) + " as " + brief(value) + " in line " +
                       std::to_string(program_.sources.line_of(command.text));
    }
  }

  static std::string brief(const Rational& value) {
    constexpr std::size_t longest = 40;
    const std::string exact = value.to_string();
    return exact.size() <= longest ? exact : "about " + to_string(value.to_double());
  }

  const Program& program_;
  const Evaluator& evaluator_;
  ValueAlgebra& values_;
  Roundings roundings_;
  std::vector<Index> key_;
  SequencePool rows_;                      // the values and terms of those that were mended
  std::vector<std::size_t> first_mended_;  // by row
  std::vector<ValueId> mended_;
};

}  // namespace cpa::detail::language
