#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/explicit_rewards.hpp>
#include <cpa/io/detail/common/siblings.hpp>

namespace cpa::detail {

/// Reads Storm's explicit files: a .tra file that starts with its kind, and its siblings.
class StormReader {
 public:
  StormReader(LineReader& lines, const ReadOptions& options)
      : lines_(lines), options_(options), model_(lines.name(), options) {}

  /// `path` is empty where no siblings are to be looked for.
  Automaton<Rational> read(const std::filesystem::path& path) {
    lines_.located([&] { read_transitions(); });
    Siblings siblings(path);
    if (const auto file = siblings.take(".lab")) {
      read_sibling(*file, options_, [&](LineReader& lines) { read_labels(lines); });
    }
    for (const char* ending : {".choicelab", ".chlab"}) {
      const auto file = siblings.take(ending);
      if (!file) continue;
      read_sibling(*file, options_, [&](LineReader& lines) { read_actions(lines); });
      break;
    }
    read_all_rewards(siblings);
    notice_unread(siblings,
                  "Storm's files beside m.tra are m.lab, m.choicelab, m.state.rew and m.trans.rew, "
                  "or m.NAME.state.rew and m.NAME.trans.rew",
                  model_);
    model_.start_at_zero_by_default(path.empty());
    return model_.finish();
  }

 private:
  void read_transitions() {
    if (!lines_.next_filled()) throw InvalidArgument("the file is empty");
    std::string_view line = lines_.line();
    const std::string kind(take_word(line));
    if (kind.starts_with("//")) refuse_text("'dtmc' or 'mdp'", lines_.line());
    chain_ = lower_case(kind) == "dtmc";
    if (!chain_ && lower_case(kind) != "mdp") refuse_kind(kind);
    while (lines_.next_filled()) {
      line = lines_.line();
      const BranchKey key = take_branch_key(line, chain_, no_index);
      if (rows_.repeats(key)) throw InvalidArgument("the row before gives the same branch");
      state_count_ = std::max({state_count_, key.source + 1, key.target + 1});
      const std::string_view probability = take_word(line);
      rows_.add(key, probability, "", chain_);
      if (chain_) expect_end(line);
      has_remarks_ = has_remarks_ || !trimmed(line).empty();
    }
    rows_.close();
    model_.close(state_count_);
    if (has_remarks_) model_.notice("text after a probability is ignored, as Storm ignores it");
  }

  /// Reads from #DECLARATION to #END.
  static NamePool read_declaration(LineReader& lines) {
    std::string_view line = lines.next_filled() ? lines.line() : "";
    if (!take(line, "#DECLARATION")) refuse_text("'#DECLARATION'", line);
    NamePool names;
    for (std::string_view word = take_word(line); word != "#END"; word = take_word(line)) {
      if (!word.empty()) {
        names.intern(require_utf8(word));
      } else if (lines.next_filled()) {
        line = lines.line();
      } else {
        throw InvalidArgument("the file ends before '#END'");
      }
    }
    expect_end(line);
    return names;
  }

  static std::string_view take_declared(std::string_view& line, const NamePool& declared) {
    const std::string_view name = take_word(line);
    if (name.empty() || declared.find(name) != no_index) return name;
    throw InvalidArgument(shown(name) +
                          " is not declared; the names are: " + list_names(declared.names()));
  }

  void read_labels(LineReader& lines) {
    const NamePool declared = read_declaration(lines);
    for (const std::string& name : declared.names()) model_.label(name);
    while (lines.next_filled()) {
      std::string_view line = lines.line();
      const StateId state = take_state_word(line, state_count_);
      while (!trimmed(line).empty())
        model_.add_label(model_.label(take_declared(line, declared)), state);
    }
  }

  /// Several labels on one choice are joined by commas, as Storm joins them for UMB.
  void read_actions(LineReader& lines) {
    const NamePool declared = read_declaration(lines);
    AutomatonData<Rational>& data = model_.data();
    NamePool actions;
    actions.intern("tau");
    while (lines.next_filled()) {
      std::string_view line = lines.line();
      const StateId state = take_state_word(line, state_count_);
      // A Markov chain has no such column, but a 0 there can mean nothing else.
      std::string_view ahead = line;
      const bool numbered = !chain_ || (take_word(ahead) == "0" && declared.find("0") == no_index);
      const Index choice = numbered ? take_index_word(line, "the number of a choice") : 0;
      std::vector<std::string_view> names;
      while (!trimmed(line).empty()) names.push_back(take_declared(line, declared));
      std::sort(names.begin(), names.end());
      std::string joined;
      for (const std::string_view name : names) (joined += joined.empty() ? "" : ",") += name;
      ActionId& action = data.table.action[transition_at(data.table, state, choice)];
      if (action != tau) throw InvalidArgument("an earlier row labels the same choice");
      if (names.size() > 1)
        model_.notice("several labels of one choice are read as one action, joined by commas");
      if (joined == "tau") model_.notice_named_tau();
      if (!joined.empty()) action = actions.intern(joined);
    }
    data.internal.resize(actions.size());
    data.action_names = std::move(actions).names();
  }

  /// m.state.rew and m.trans.rew make one structure, and so do m.NAME.state.rew and
  /// m.NAME.trans.rew.
  void read_all_rewards(Siblings& siblings) {
    RewardRows rewards(model_, rows_);
    NamePool structures;
    for (const std::string ending : {".state.rew", ".trans.rew"}) {
      const bool on_states = ending == ".state.rew";
      for (const std::string& infix : siblings.infixes(ending)) {
        if (!infix.empty() && !infix.starts_with('.')) continue;
        const auto file = siblings.take(infix + ending);
        if (!file) continue;
        rewards.start(on_states ? RewardRows::On::states : RewardRows::On::branches,
                      structures.intern(infix.empty() ? unnamed_structure(0) : infix.substr(1)));
        read_sibling(*file, options_,
                     [&](LineReader& lines) { read_rewards(lines, on_states, rewards); });
      }
    }
    rewards.install(std::move(structures).names());
  }

  void read_rewards(LineReader& lines, bool on_states, RewardRows& rewards) {
    for (bool first = true; lines.next_filled(); first = false) {
      std::string_view line = lines.line();
      if (on_states) {
        const StateId state = take_state_word(line, state_count_);
        rewards.add(state, take_word(line));
        expect_end(line);
      } else if (!first || is_digit(line.front())) {
        const BranchKey key = take_branch_key(line, chain_, state_count_);
        rewards.add(key, take_word(line));
        if (chain_) expect_end(line);
      } else if (const std::string kind = lower_case(trimmed(line));
                 kind != "mdp" && kind != "dtmc") {
        model_.notice("the first line of " + lines.name() + " is skipped, as Storm skips it");
      }
    }
  }

  LineReader& lines_;
  const ReadOptions& options_;
  MarkovModel model_;
  TransitionRows rows_{lines_, model_};
  Index state_count_ = 0;
  bool chain_ = false;
  bool has_remarks_ = false;
};

}  // namespace cpa::detail
