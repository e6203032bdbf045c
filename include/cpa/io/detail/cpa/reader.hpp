#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/parsed_model.hpp>
#include <cpa/io/detail/cpa/words.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>

namespace cpa::detail {

/// Reads `.cpa`. States, actions and labels are numbered as they are first named.
class CpaReader {
 public:
  CpaReader(LineReader& lines, const ReadLimits& limits)
      : lines_(lines), parsed_(Decimals::exact, limits) {}

  Automaton<Rational> read() {
    return lines_.located([&] {
      WordSplitter splitter;
      while (lines_.next()) {
        const Words words = splitter.split(lines_.line());
        if (words.size() > 2 && words[2].is("->")) {
          read_transition(words);
        } else if (!words.empty()) {
          read_declaration(words[0], words.subspan(1));
        }
      }
      return finish();
    });
  }

 private:
  using Words = std::span<const Word>;

  StateId state(const Word& word) {
    const Index known = states_.size();
    const StateId id = states_.intern(word.text);
    if (id == known) require_utf8(word.text);
    return id;
  }

  void read_transition(Words words) {
    const StateId source = state(words[0]);
    if (!first_source_) first_source_ = source;
    const ActionId action = parsed_.action(words[1].text);
    const Words rest = read_distribution(words.subspan(3));
    if (!rest.empty() && !rest[0].is("cost")) refuse_text("'+' or 'cost'", rest[0].text);
    parsed_.close_transition(source, action, rest.empty() ? no_cost : read_costs(rest.subspan(1)));
  }

  /// In "1 cost 5" the target is the state 1; in "1 cost" and "1/2 cost + ..." it is `cost`.
  static bool is_single_state(Words words) {
    if (words.size() == 1) return true;
    if (!words[1].is("cost")) return false;
    if (words.size() == 2) return !words[0].is("1");
    return !words[2].is("+") && !words[2].is("cost");
  }

  /// Opens a row, and returns the words after it.
  Words read_distribution(Words words) {
    if (words.empty()) refuse_text("a state or a distribution", "");
    if (is_single_state(words)) {
      parsed_.add_branch(state(words[0]), NumberReader::one);
      return words.subspan(1);
    }
    if (words[0].text.find_first_of("0123456789.+-") != 0) {
      throw InvalidArgument("expected a probability before " + shown(words[0].text) +
                            ", or 'cost' or a comment with '#' after it, but found " +
                            shown(words[1].text));
    }
    if (words[0].text.find(':') != not_found)
      refuse_text("terms as in '1/2 a + 1/2 b', without a colon", words[0].text);
    while (true) {
      if (words.size() < 2) refuse_text("a probability and a state after '+'", "");
      const auto probability = parsed_.numbers().probability(words[0].text);
      parsed_.add_branch(state(words[1]), probability);
      if (words.size() == 2 || !words[2].is("+")) return words.subspan(2);
      words = words.subspan(3);
    }
  }

  CostId read_costs(Words words) {
    if (words.empty()) refuse_text("a number after 'cost'", "");
    costs_.clear();
    for (const Word& word : words) costs_.push_back(parsed_.numbers().cost(word.text));
    // The line that names the structures may be yet to come.
    if (!first_costs_) first_costs_ = {lines_.number(), words.size()};
    if (!odd_costs_ && words.size() != first_costs_->count) {
      odd_costs_ = {lines_.number(), words.size()};
    }
    return parsed_.costs().intern(costs_);
  }

  void read_declaration(const Word& keyword, Words words) {
    if (keyword.is("initial")) {
      const Words rest = read_distribution(words);
      if (!rest.empty()) refuse_text("'+' or the end of the line", rest[0].text);
      parsed_.close_initial();
      has_initial_ = true;
    } else if (keyword.is("internal") || keyword.is("external")) {
      for (const Word& word : words) {
        parsed_.assembler().declare_checked(require_utf8(word.text), keyword.is("internal"));
      }
    } else if (keyword.is("costs")) {
      if (structures_) throw InvalidArgument("the cost structures are named a second time");
      structures_.emplace();
      for (const Word& word : words) structures_->emplace_back(word.text);
      CostVectors::check(*structures_);
    } else if (keyword.is("label")) {
      if (words.empty()) refuse_text("the name of a label", "");
      const Index label = parsed_.assembler().label(require_utf8(words[0].text));
      for (const Word& word : words.subspan(1)) parsed_.assembler().add_label(label, state(word));
    } else if (keyword.is("states")) {
      for (const Word& word : words) state(word);
    } else {
      throw InvalidArgument(
          "expected 'source action -> target', or a line that starts with initial, internal, "
          "external, costs, label or states, but found " +
          shown(trimmed(lines_.line())) + advice(keyword, words));
    }
  }

  [[nodiscard]] std::string advice(const Word& first, Words rest) const {
    if (first.text.starts_with("//")) return "; a comment starts with '#'";
    if (!rest.empty() && rest[0].is("->")) return "; the action is missing, and may be tau";
    if (lines_.line().find("->") != not_found)
      return "; '->' needs blanks around it, and a name with blanks needs quotes";
    return suggestion(first.text, {"initial", "internal", "external", "costs", "label", "states"});
  }

  Automaton<Rational> finish() {
    if (!has_initial_) {
      if (!first_source_) throw InvalidArgument("the model has no transition and no initial state");
      parsed_.assembler().add_initial(Distribution<Rational>::dirac(*first_source_));
    }
    if (!structures_) structures_.emplace(first_costs_ ? 1 : 0, "cost");
    for (const auto& costs : {first_costs_, odd_costs_}) {
      if (!costs || costs->count == structures_->size()) continue;
      lines_.fail_at(costs->line, "expected one cost for each structure (" +
                                      list_names(*structures_) + "), but found " +
                                      std::to_string(costs->count));
    }
    const Index count = states_.size();
    std::vector<std::string> names = std::move(states_).names();
    StateId numbered = 0;
    while (numbered < count && names[numbered] == std::to_string(numbered)) ++numbered;
    if (numbered == count) names = std::vector<std::string>();
    parsed_.count_listed_states(count);
    return parsed_.finish(count, std::move(*structures_), std::move(names));
  }

  struct CostsSeen {
    std::size_t line;
    std::size_t count;
  };

  LineReader& lines_;
  ParsedModel parsed_;
  NamePool states_;
  std::optional<std::vector<std::string>> structures_;
  std::optional<CostsSeen> first_costs_;
  std::optional<CostsSeen> odd_costs_;  // the first whose count differs
  std::optional<StateId> first_source_;
  bool has_initial_ = false;
  std::vector<ValueId> costs_;
};

}  // namespace cpa::detail
