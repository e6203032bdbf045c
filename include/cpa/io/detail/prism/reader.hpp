#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/explicit_rewards.hpp>
#include <cpa/io/detail/common/siblings.hpp>

namespace cpa::detail {

/// Reads PRISM's explicit files: a .tra file with its siblings, or all of them combined in one.
class PrismReader {
 public:
  PrismReader(LineReader& lines, const ReadOptions& options)
      : lines_(lines), options_(options), model_(lines.name(), options) {}

  /// `path` is empty where no siblings are to be looked for.
  Automaton<Rational> read(const std::filesystem::path& path) {
    Siblings siblings(path);
    bool combined = false;
    lines_.located([&] {
      read_transitions();
      combined = read_sections();
      if (!combined) read_siblings(siblings);
      notice_unread(siblings,
                    combined ? "this file has sections of its own"
                             : "PRISM's files beside m.tra are m.lab and either m.srew and m.trew, "
                               "or m1.srew, m1.trew, m2.srew and so on",
                    model_);
    });
    return finish(path.empty() && !combined);
  }

 private:
  enum class Section { none, transitions, states, labels, structure, state_rewards, other_rewards };

  struct Structure {
    std::string name{};
    std::vector<Section> given{};
  };

  static Section section_of(std::string_view line) {
    if (!take(line, '#')) return Section::none;
    line = trimmed(line);
    if (line == "States") return Section::states;
    if (line == "Labels") return Section::labels;
    if (take(line, "Transitions")) {
      return line.empty() || take(line, '(') ? Section::transitions : Section::none;
    }
    const std::string_view first = take_word(line);
    if (first == "Reward" && take(line, "structure")) return Section::structure;
    if (trimmed(line) != "rewards") return Section::none;
    if (first == "State") return Section::state_rewards;
    return first == "Transition" ? Section::other_rewards : Section::none;
  }

  /// Moves to the next row. Returns false at the end of the section.
  static bool next_row(LineReader& lines) {
    while (lines.next_filled()) {
      if (lines.line().front() != '#') return true;
      if (section_of(lines.line()) == Section::none) continue;
      lines.hold();
      break;
    }
    return false;
  }

  /// Moves past the next line if it is the header of `section`, and returns it.
  static std::string take_header(LineReader& lines, Section section) {
    const bool is_row = next_row(lines);
    if (!is_row && !lines.next_filled()) return "";
    if (section_of(lines.line()) == section) return std::string(lines.line());
    lines.hold();
    return "";
  }

  /// The text between the first `open` and the last `close`.
  static std::string between(std::string_view text, char open, char close) {
    const std::size_t first = text.find(open);
    if (first == not_found) return "";
    if (text.rfind(close) == not_found || text.rfind(close) <= first)
      refuse_text(shown({&close, 1}), "");
    return std::string(text.substr(first + 1, text.rfind(close) - first - 1));
  }

  static std::vector<Index> read_counts(LineReader& lines) {
    if (!next_row(lines)) throw InvalidArgument("the line with the counts is missing");
    std::vector<Index> counts;
    for (std::string_view line = lines.line(); !trimmed(line).empty();) {
      counts.push_back(take_index_word(line, "a count"));
    }
    return counts;
  }

  void read_transitions() {
    const std::string kind = between(take_header(lines_, Section::transitions), '(', ')');
    if (!kind.empty() && kind != "DTMC" && kind != "MDP" && kind != "LTS") refuse_kind(kind);
    const std::vector<Index> counts = read_counts(lines_);
    const std::size_t header = lines_.number();
    if (counts.size() == 4) refuse_kind("POMDP");
    chain_ = kind.empty() ? counts.size() == 2 : kind == "DTMC";
    if (counts.size() != (chain_ ? 2U : 3U)) {
      refuse_text(chain_ ? "'states branches'" : "'states choices branches'", lines_.line());
    }
    if (chain_ && kind.empty()) {
      rows_.set_hint(
          "; if they are the rates of a continuous-time chain (CTMC), that is not supported");
    }
    if (chain_) rows_.keep_parallel_rows();
    state_count_ = counts[0];
    while (next_row(lines_)) read_row(lines_.line(), kind);
    rows_.close();
    lines_.require_count(header, "branches", counts.back(), rows_.branch_count());
    if (!chain_) lines_.require_count(header, "choices", counts[1], rows_.choice_count());
    lines_.located_at(header, [&] { model_.close(state_count_); });
  }

  void read_row(std::string_view line, const std::string& kind) {
    if (rows_.branch_count() == 0 && take(line, '-')) {
      if (!chain_) expect(line, '-');
      initial_.push_back(take_state_word(line, state_count_));
      expect(line, '-');
      return expect_end(line);
    }
    if (rows_.branch_count() == 0 && line.find(':') != not_found) {
      throw InvalidArgument(
          "this is PRISM's 'rows' layout, which is not supported; export without it");
    }
    const BranchKey key = take_branch_key(line, chain_, state_count_);
    if (rows_.branch_count() == 0 && !chain_) {
      const std::string_view rest = trimmed(line);
      without_probabilities_ = kind.empty() ? rest.empty() || is_identifier(rest) : kind == "LTS";
    }
    const std::string_view probability = without_probabilities_ ? "1" : take_word(line);
    const std::string_view action = take_word(line);
    if (!action.empty() && is_digit(action.front())) refuse_text("the name of an action", action);
    rows_.add(key, probability, action, chain_);
    expect_end(line);
  }

  /// Reads the rest of a combined file, and says whether there was any.
  bool read_sections() {
    bool any = false;
    for (; lines_.next_filled(); any = true) {
      lines_.hold();
      if (!take_header(lines_, Section::labels).empty()) {
        read_labels(lines_);
      } else if (!take_header(lines_, Section::states).empty()) {
        while (next_row(lines_)) {  // the values of variables do not affect behaviour
        }
      } else {
        const std::string name = between(take_header(lines_, Section::structure), '"', '"');
        const Section section = lines_.next_filled() ? section_of(lines_.line()) : Section::none;
        if (section != Section::state_rewards && section != Section::other_rewards) {
          refuse_text("'# State rewards' or '# Transition rewards'", lines_.line());
        }
        const auto partner = std::find_if(structures_.begin(), structures_.end(), [&](auto& known) {
          return known.name == name && known.given.size() == 1 && known.given[0] != section;
        });
        read_rewards(lines_, section, static_cast<std::size_t>(partner - structures_.begin()),
                     name);
      }
    }
    return any;
  }

  void read_siblings(Siblings& siblings) {
    const auto read_file = [&](const std::string& ending, const auto& read_content) {
      const auto path = siblings.take(ending);
      if (!path) return;
      read_sibling(*path, options_, [&](LineReader& lines) {
        read_content(lines);
        if (lines.next_filled()) refuse_text("the end of the file", lines.line());
      });
    };
    read_file(".lab", [&](LineReader& lines) {
      take_header(lines, Section::labels);
      read_labels(lines);
    });
    for (const std::string& suffix : prism_reward_suffixes(siblings)) {
      if (!suffix.empty() && siblings.is_model(suffix)) {
        model_.notice("the reward files numbered " + suffix +
                      " and up are not read: the first belong to " +
                      siblings.place(suffix + ".tra").string());
        break;
      }
      const std::size_t position = structures_.size();
      for (const Section section : {Section::state_rewards, Section::other_rewards}) {
        read_file(suffix + (section == Section::state_rewards ? ".srew" : ".trew"),
                  [&](LineReader& lines) {
                    const std::string name =
                        between(take_header(lines, Section::structure), '"', '"');
                    take_header(lines, section);
                    read_rewards(lines, section, position, name);
                  });
      }
    }
  }

  void read_labels(LineReader& lines) {
    if (!next_row(lines)) return;
    std::vector<Index> labels;
    for (std::string_view line = lines.line(); !trimmed(line).empty();) {
      if (take_index(line, "labels such as 0=\"init\"") != labels.size()) {
        throw InvalidArgument("the labels must be numbered 0, 1, 2, ...");
      }
      expect(line, '=');
      labels.push_back(model_.label(take_quoted(line)));
    }
    while (next_row(lines)) {
      std::string_view line = lines.line();
      const StateId state = take_state(line, state_count_);
      expect(line, ':');
      while (!trimmed(line).empty()) {
        const Index label = take_index_word(line, "the number of a label");
        if (label >= labels.size())
          throw InvalidArgument("there is no label " + std::to_string(label));
        model_.add_label(labels[label], state);
      }
    }
  }

  void read_rewards(LineReader& lines, Section section, std::size_t position,
                    const std::string& name) {
    using On = RewardRows::On;
    const bool on_states = section == Section::state_rewards;
    // In an MDP, each row of a choice repeats the reward of the whole choice.
    rewards_.start(on_states ? On::states : (chain_ ? On::branches : On::choices), position);
    structures_.resize(std::max(structures_.size(), position + 1));
    Structure& structure = structures_[position];
    if (!structure.name.empty() && !name.empty() && structure.name != name) {
      throw InvalidArgument("the structure is named " + shown(name) + " here, but " +
                            shown(structure.name) + " in the file of its state rewards");
    }
    if (!name.empty()) structure.name = require_utf8(name);
    structure.given.push_back(section);

    const std::vector<Index> counts = read_counts(lines);
    const std::size_t header = lines.number();
    if (counts.size() != (on_states || chain_ ? 2U : 3U) || counts[0] != state_count_) {
      throw InvalidArgument("the counts " + shown(lines.line()) +
                            " do not fit the model, which has " + std::to_string(state_count_) +
                            " states");
    }
    std::size_t entries = 0;
    for (; next_row(lines); ++entries) {
      std::string_view line = lines.line();
      if (on_states) {
        const StateId state = take_state_word(line, state_count_);
        rewards_.add(state, take_word(line));
      } else {
        const BranchKey key = take_branch_key(line, chain_, state_count_);
        rewards_.add(key, take_word(line));
      }
      expect_end(line);
    }
    lines.require_count(header, "rewards", counts.back(), entries);
  }

  Automaton<Rational> finish(bool alone) {
    const std::size_t labelled = model_.labelled(MarkovModel::init_label).size();
    for (const StateId state : initial_) model_.add_label(MarkovModel::init_label, state);
    const std::size_t united = model_.labelled(MarkovModel::init_label).size();
    if (labelled > 0 && !initial_.empty() && (united != labelled || united > initial_.size())) {
      throw InvalidArgument(
          "the rows that start with '-' and the label 'init' name different states");
    }
    model_.start_at_zero_by_default(alone);
    std::vector<std::string> names;
    names.reserve(structures_.size());
    for (const Structure& structure : structures_) {
      names.push_back(structure.name.empty() ? unnamed_structure(names.size()) : structure.name);
    }
    rewards_.install(std::move(names));
    return model_.finish();
  }

  LineReader& lines_;
  const ReadOptions& options_;
  MarkovModel model_;
  TransitionRows rows_{lines_, model_};
  RewardRows rewards_{model_, rows_};
  Index state_count_ = 0;
  bool chain_ = false;
  bool without_probabilities_ = false;
  std::vector<StateId> initial_;  // as the .tra file names them
  std::vector<Structure> structures_;
};

}  // namespace cpa::detail
