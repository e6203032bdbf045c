#pragma once

// The valuations that satisfy some conjuncts. The product of the ranges can be huge, so each
// conjunct narrows the ranges, and what is left is halved until interval arithmetic decides it. A
// change wakes only the conjuncts that read the variable. Variables that conjuncts link take turns
// at being halved, so that none is enumerated while another one holds the answer.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/explore/box.hpp>

namespace cpa::detail::language {

class BoxSearch {
 public:
  /// Hears of the steps that were taken, and may throw to end the search.
  using Spend = std::function<void(std::uint64_t)>;

  /// `conjuncts` must imply the program's initial condition.
  BoxSearch(const Program& program, const std::vector<Term>& conjuncts, Spend spend)
      : program_(program),
        spend_(std::move(spend)),
        box_(program),
        values_(program.variables.size()),
        evaluator_(program.terms, values_.data()),
        readers_(program.variables.size()),
        open_readers_(program.variables.size()) {
    for (const Term& term : conjuncts) add(term);
    for (Index id = size_of(conjuncts_); id-- > 0;) wake(id);
    is_possible_ = propagate();
    find_groups();
  }

  /// Calls `visit` with each of some disjoint boxes that make up the valuations.
  template <class Visit>
  void run(const Visit& visit) {
    for (bool is_alive = is_possible_; is_alive || !cuts_.empty();) {
      if (!is_alive) {
        go_back(cuts_.back());
        if (std::exchange(cuts_.back().is_upper, true)) {
          cuts_.pop_back();
        } else {
          is_alive = enter(cuts_.back());
        }
      } else if (const Index position = next_to_halve(); position != no_index) {
        cuts_.push_back({position, box_.mark(), settled_.size()});
        is_alive = enter(cuts_.back());
      } else {
        if (settled_.size() == conjuncts_.size()) visit(std::as_const(box_));
        is_alive = false;
      }
    }
  }

 private:
  struct Conjunct {
    Term term;
    std::vector<Index> variables{};
    bool is_settled = false;  // it holds in all of the box
    bool is_awake = false;
  };
  /// A variable whose range is narrowed to one half.
  struct Cut {
    Index position;  // in `order_`
    std::size_t box_mark;
    std::size_t settled_count;
    bool is_upper = false;
  };
  struct Place {
    Index variable;
    Index first_of_group;
  };

  void add(const Term& term) {
    const Index id = size_of(conjuncts_);
    conjuncts_.push_back({term});
    program_.terms.walk(term, [&](const Term& part) {
      ++box_.steps;
      if (part.op != Op::variable) return true;
      const auto number = static_cast<Index>(part.value);
      if (!readers_[number].empty() && readers_[number].back() == id) return false;
      readers_[number].push_back(id);
      ++open_readers_[number];
      conjuncts_[id].variables.push_back(number);
      return false;
    });
  }

  [[nodiscard]] bool matters(Index variable) const {
    return open_readers_[variable] > 0 && box_.length(variable) > 1;
  }

  /// Orders the variables so that those that open conjuncts link are together.
  void find_groups() {
    std::vector<bool> is_placed(readers_.size());
    std::vector<bool> is_followed(conjuncts_.size());
    for (const Index start : ids_below(readers_.size())) {
      const Index first = size_of(order_);
      const auto place = [&](Index variable) {
        if (!is_placed[variable] && box_.length(variable) > 1) order_.push_back({variable, first});
        is_placed[variable] = true;
      };
      place(start);
      for (Index next = first; next < order_.size(); ++next) {
        for (const Index id : readers_[order_[next].variable]) {
          if (conjuncts_[id].is_settled || is_followed[id]) continue;
          is_followed[id] = true;
          std::for_each(conjuncts_[id].variables.begin(), conjuncts_[id].variables.end(), place);
        }
      }
    }
  }

  /// The next variable in turn of the last cut's group, or else of a later group.
  Index next_to_halve() {
    if (settled_.size() == conjuncts_.size()) return no_index;
    const auto first_in = [&](Index first, Index last, const auto& is_wanted) {
      for (; first < last && is_wanted(first); ++first, ++box_.steps) {
        if (matters(order_[first].variable)) return first;
      }
      return no_index;
    };
    const Index start = cuts_.empty() ? 0 : cuts_.back().position + 1;
    const Index group = cuts_.empty() ? 0 : order_[start - 1].first_of_group;
    const auto in_group = [&](Index position) { return order_[position].first_of_group == group; };
    Index found = first_in(start, size_of(order_), in_group);
    if (found == no_index) found = first_in(group, size_of(order_), [](Index) { return true; });
    if (found != no_index) return found;
    // A conjunct fails here. Only the whole condition tells whether its value is needed.
    std::copy(box_.low().begin(), box_.low().end(), values_.begin());
    static_cast<void>(evaluator_.holds(*program_.initial_condition));
    const auto open = std::find_if(order_.begin(), order_.end(), [&](const Place& place) {
      return box_.length(place.variable) > 1;
    });
    return open == order_.end() ? no_index : static_cast<Index>(open - order_.begin());
  }

  bool enter(const Cut& cut) {
    const Index number = order_[cut.position].variable;
    const Box::Wide middle = std::midpoint(box_.low()[number], box_.high()[number]);
    box_.narrow(number, cut.is_upper ? Box::Range{middle + 1, greatest_int}
                                     : Box::Range{least_int, middle});
    return propagate();
  }

  void go_back(const Cut& cut) {
    box_.go_back(cut.box_mark);
    for (; settled_.size() > cut.settled_count; settled_.pop_back()) {
      conjuncts_[settled_.back()].is_settled = false;
      for (const Index number : conjuncts_[settled_.back()].variables) ++open_readers_[number];
    }
  }

  void wake(Index id) {
    ++box_.steps;
    if (conjuncts_[id].is_settled || std::exchange(conjuncts_[id].is_awake, true)) return;
    awake_.push_back(id);
  }

  /// This and the next three give false if no valuation is left.
  bool propagate() {
    for (bool is_alive = true;;) {
      for (const Index number : box_.shrunk) {
        for (const Index id : readers_[number]) wake(id);
      }
      box_.shrunk.clear();
      spend_(std::exchange(box_.steps, 0));
      if (awake_.empty()) return is_alive;
      const Index id = awake_.back();
      awake_.pop_back();
      conjuncts_[id].is_awake = false;
      is_alive = is_alive && revise(id);
    }
  }

  bool revise(Index id) {
    const Conjunct& conjunct = conjuncts_[id];
    const Bounds truth = box_.bounds(conjunct.term);
    if (truth.high == 0) return false;
    if (truth.low == 1 && !truth.may_fail) return settle(id);
    Box::Wide volume = 1;
    for (const Index number : conjunct.variables) {
      volume = std::min(volume * box_.length(number), small_volume + 1);
    }
    if (volume > (truth.may_fail ? 1 : small_volume)) return box_.require(conjunct.term, {1, 1});
    box_.steps += truth.may_fail
                      ? steps_without_bounds
                      : static_cast<std::uint64_t>(volume) * program_.terms[conjunct.term].size / 4;
    try {
      return try_all(id, volume);
    } catch (const Fault&) {
      return true;  // it stays open, for `next_to_halve`
    }
  }

  /// Narrows the box to the valuations in which a conjunct holds. For a few, that beats halving.
  bool try_all(Index id, Box::Wide volume) {
    const std::vector<Index>& variables = conjuncts_[id].variables;
    std::vector<Box::Range> hull(variables.size(), {greatest_int, least_int});
    for (const Index number : variables) values_[number] = box_.low()[number];
    evaluator_.tidy();
    Box::Wide count = 0;
    do {
      if (!evaluator_.holds(conjuncts_[id].term)) continue;
      ++count;
      for (const Index i : ids_below(hull.size())) {
        const Box::Wide value = values_[variables[i]];
        hull[i] = {std::min(hull[i].low, value), std::max(hull[i].high, value)};
      }
    } while (box_.advance(variables, values_));
    if (count == 0) return false;
    if (count == volume) return settle(id);
    for (const Index i : ids_below(hull.size())) box_.narrow(variables[i], hull[i]);
    return true;
  }

  bool settle(Index id) {
    conjuncts_[id].is_settled = true;
    settled_.push_back(id);
    for (const Index number : conjuncts_[id].variables) --open_readers_[number];
    return true;
  }

  static constexpr Box::Wide small_volume = 256;
  /// What it may cost to evaluate irrational numbers, or to throw.
  static constexpr std::uint64_t steps_without_bounds = 500;

  const Program& program_;
  Spend spend_;
  Box box_;
  std::vector<Int> values_;
  Evaluator evaluator_;
  std::vector<Conjunct> conjuncts_;
  std::vector<std::vector<Index>> readers_;  // by variable
  std::vector<Index> open_readers_;          // how many of those are not settled
  std::vector<Index> awake_;
  std::vector<Index> settled_;
  std::vector<Place> order_;
  std::vector<Cut> cuts_;
  bool is_possible_ = true;
};

}  // namespace cpa::detail::language
