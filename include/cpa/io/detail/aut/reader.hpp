#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/aut/labels.hpp>
#include <cpa/io/detail/common/parsed_model.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>
#include <cpa/io/options.hpp>

namespace cpa::detail {

inline constexpr std::string_view visible_i_notice =
    "the action 'i' is read as visible; if it is CADP's internal action, hide it or use --cadp";

/// Reads Aldebaran files, plain or with mCRL2's distributions.
class AutReader {
 public:
  AutReader(LineReader& lines, const ReadOptions& options, std::uint64_t file_size)
      : lines_(lines),
        file_size_(file_size),
        cadp_(options.cadp),
        notice_(notice_about(lines.name(), options.notice)),
        parsed_(Decimals::exact, options.limits) {}

  Automaton<Rational> read() {
    return lines_.located([&] {
      if (!lines_.next_filled()) throw InvalidArgument("the file is empty");
      const std::size_t header = lines_.number();
      const Index promised = read_header(lines_.line());
      parsed_.reserve(state_count_, promised, file_size_);
      const std::size_t count = read_transitions(promised);
      lines_.require_count(header, "transitions", promised, count);
      notice_text_after_end();
      remark_on_labels();
      return lines_.located_at(header, [&] { return parsed_.finish(state_count_); });
    });
  }

 private:
  static constexpr char end_of_transmission = '\4';

  /// Returns the number of transitions.
  Index read_header(std::string_view line) {
    const std::size_t comma = line.find(',');
    std::string_view start = line.substr(0, comma);
    if (!take(start, "des") || !take(start, '(') || comma == not_found) {
      refuse_text("'des (initial, transitions, states)'", line);
    }
    line.remove_prefix(comma + 1);
    const Index transitions = take_index(line, "the number of transitions");
    expect(line, ',');
    state_count_ = take_index(line, "the number of states");
    expect(line, ')');
    expect_end(line);
    read_distribution(start);
    expect_end(start);
    parsed_.close_initial();
    return transitions;
  }

  /// Returns how many there are. In a large program the compiler stops inlining unless told to,
  /// which doubles the time; so this is flattened, and what it rarely calls is marked noinline.
  [[gnu::flatten]] std::size_t read_transitions(Index promised) {
    std::size_t count = 0;
    for (bool ended = false; !ended && lines_.next_filled(); ++count) {
      if (lines_.line().front() == end_of_transmission) break;
      if (count == promised)
        refuse_text("the end of the file, after all transitions that the header gives",
                    lines_.line());
      ended = read_transition(lines_.line());
    }
    return count;
  }

  /// Returns whether the model ends here. The label is all between the first and the last comma.
  bool read_transition(std::string_view line) {
    expect(line, '(');
    const StateId source = take_state(line, state_count_);
    expect(line, ',');
    const std::size_t comma = line.rfind(',');
    if (comma == not_found) refuse_text("a label, a comma and a target", line);
    const ActionId its_action = actions_.get(
        trimmed(line.substr(0, comma)), [&](std::string_view label) { return new_action(label); });
    line.remove_prefix(comma + 1);
    read_distribution(line);
    expect(line, ')');
    parsed_.close_transition(source, its_action);
    skip_blanks(line);
    if (line.starts_with(end_of_transmission)) return true;
    expect_end(line);
    return false;
  }

  /// "4 1/6 7 1/3 2": a probability follows its state, and the last state has the rest.
  void read_distribution(std::string_view& text) {
    while (true) {
      const StateId state = take_state(text, state_count_);
      skip_blanks(text);
      if (text.empty() || !is_digit(text.front())) {
        parsed_.add_branch(state, parsed_.has_open_row() ? NumberReader::rest : NumberReader::one);
        return;
      }
      parsed_.add_branch(state, take_fraction(text));
    }
  }

  NumberReader::TextId take_fraction(std::string_view& text) {
    const std::string_view start = text;
    const auto take_digits = [&] {
      skip_blanks(text);
      std::size_t length = 0;
      while (length < text.size() && is_digit(text[length])) ++length;
      const std::string_view digits = text.substr(0, length);
      text.remove_prefix(length);
      return digits;
    };
    const std::string_view top = take_digits();
    const std::string_view bottom = take(text, '/') ? take_digits() : std::string_view();
    if (bottom.empty()) refuse_text("a probability as a fraction, such as 1/2", start);
    const std::string_view whole = start.substr(0, start.size() - text.size());
    if (whole.size() == top.size() + 1 + bottom.size()) return parsed_.numbers().probability(whole);
    return spaced_fraction(top, bottom);
  }

  [[gnu::noinline]] NumberReader::TextId spaced_fraction(std::string_view top,
                                                         std::string_view bottom) {
    return parsed_.numbers().probability(std::string(top) + '/' + std::string(bottom));
  }

  ActionId new_action(std::string_view label) {
    if (label.empty()) throw InvalidArgument("the transition has no label");
    if (label.front() == '"') {
      if (label.size() < 2 || label.back() != '"') {
        throw InvalidArgument("expected a quoted label and then one comma, but found " +
                              shown(label) + "; is a quote missing, or is there a decimal comma?");
      }
      label = label.substr(1, label.size() - 2);
    }
    if (stochastic_label_.empty() && is_cadp_stochastic(label)) stochastic_label_ = label;
    has_i_ = has_i_ || label == "i";
    has_tau_ = has_tau_ || label == "tau";
    if (cadp_) return label == "i" ? tau : parsed_.action(label);
    const std::string sorted = sorted_multi_action(label);
    if (reordered_label_.empty() && sorted != label) reordered_label_ = label;
    return parsed_.action(sorted);
  }

  void notice_text_after_end() {
    const std::string_view last = lines_.line();
    const std::size_t mark =
        last.find(end_of_transmission, last.starts_with('(') ? last.rfind(')') : 0);
    bool more = mark != not_found && !trimmed(last.substr(mark + 1)).empty();
    while (lines_.next_filled()) more = true;  // to the end, where a checksum may wait
    if (more) notice_("what follows the byte 0x04 is ignored, as mCRL2 ignores it");
  }

  void remark_on_labels() const {
    if (has_i_ && !has_tau_ && !cadp_) {
      notice_(std::string(visible_i_notice));
    }
    if (has_tau_ && cadp_) notice_("the action 'tau' is read as internal, although CADP sees it");
    if (!reordered_label_.empty()) {
      notice_("the parts of multi-actions are sorted, so that " + shown(reordered_label_) +
              " is read as " + shown(sorted_multi_action(reordered_label_)));
    }
    if (!stochastic_label_.empty()) {
      notice_("labels such as " + shown(stochastic_label_) +
              " are read as plain actions, not as CADP's probabilities or rates");
    }
  }

  LineReader& lines_;
  std::uint64_t file_size_;
  bool cadp_;
  Notice notice_;
  ParsedModel parsed_;
  Index state_count_ = 0;
  TextMemo actions_;  // by label, as written
  std::string stochastic_label_;
  std::string reordered_label_;
  bool has_i_ = false;
  bool has_tau_ = false;
};

}  // namespace cpa::detail
