#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <cpa/io/detail/language/syntax/sources.hpp>
#include <cpa/model/detail/packed_table.hpp>
#include <cpa/model/detail/transition_table.hpp>

namespace cpa::detail::language {

[[noreturn]] inline void refuse_states(Span place, std::size_t limit, const char* kind) {
  fail(place, "the model has more ", kind, " than the limit of ", std::to_string(limit),
       "; --max-states sets another");
}

/// Packed states, or changes to one, each with a probability.
class Outcomes {
 public:
  explicit Outcomes(Index width) : width_(width) {}

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] PackedWord* words(Index i) { return words_.data() + std::size_t{i} * width_; }
  [[nodiscard]] const PackedWord* words(Index i) const {
    return words_.data() + std::size_t{i} * width_;
  }
  [[nodiscard]] ValueId& probability(Index i) { return probabilities_[i]; }
  [[nodiscard]] ValueId probability(Index i) const { return probabilities_[i]; }

  /// How many different ones there are from `first` on. It stops counting above `limit`.
  [[nodiscard]] std::size_t distinct(Index first, std::size_t limit) const {
    PackedTable seen(64 * std::size_t{width_});
    for (; first < size_ && seen.size() <= limit; ++first) seen.intern(words(first));
    return seen.size();
  }

  /// New outcomes hold whatever was there before.
  void resize(Index size) {
    size_ = size;
    if (size > probabilities_.size()) grow();
  }

 private:
  [[gnu::noinline]] void grow() {
    probabilities_.resize(std::size_t{size_} + size_ / 2);
    words_.resize(probabilities_.size() * width_);
  }

  Index width_;
  Index size_ = 0;
  std::vector<PackedWord> words_;
  std::vector<ValueId> probabilities_;
};

/// The choices of some states, whose targets have no numbers yet.
struct Expansion {
  /// These stand for a choice's rule.
  static constexpr Index deadlock = no_index;
  static constexpr Index mixed = no_index - 1;

  struct Choice {
    Index rule;
    CostId cost;
    Index last_branch;
  };
  struct Labelled {
    Index label;
    Index state;  ///< counted within the expansion
  };

  explicit Expansion(Index width) : branches(width) {}

  void clear() {
    last_choice.clear();
    state_costs.clear();
    choices.clear();
    branches.resize(0);
    labelled.clear();
  }

  std::vector<Index> last_choice;   ///< by state
  std::vector<CostId> state_costs;  ///< by state; empty if the program has no state rewards
  std::vector<Choice> choices;
  Outcomes branches;
  std::vector<Labelled> labelled;
};

}  // namespace cpa::detail::language
