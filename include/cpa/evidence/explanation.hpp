#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <cpa/model/ids.hpp>
#include <cpa/number/rational.hpp>
#include <cpa/support/control.hpp>

namespace cpa {

/// Why two models are not related: a play in which one side challenges, the other gives the answer
/// that holds out longest, and in the end has none. Ids are those of the two models.
struct Explanation {
  enum class Side { left, right };

  /// What the defender lacks in the end.
  enum class Fault {
    labels,        ///< the initial states differ in their labels
    action,        ///< it cannot take the action, or not with probability 1
    distribution,  ///< it cannot reach the same labels with the same probabilities
    cost,          ///< it can do all of that, but not at this cost
    deeper,        ///< every answer ends in unrelated states; there was no time to say why
    divergence,    ///< under `branching`: it cannot take internal steps for ever
  };

  struct Round {
    StateId left = 0;
    StateId right = 0;
    Side challenger = Side::right;
    TransitionId transition = 0;  ///< the challenger's
    std::string challenge{};      ///< in words, as is the next
    std::string reply{};
  };

  struct CostGap {
    std::string structure;
    Rational challenger;
    Rational defender;  ///< the nearest that it can get
  };

  /// A number that related models would share, or that would be no greater on the left.
  struct Value {
    std::string what;              ///< such as "least expected time to reach goal"
    std::optional<Rational> left;  ///< nothing stands for infinity
    std::optional<Rational> right;
  };

  /// The `value` in words, if there is one. Then how the play comes to its first pair of states,
  /// unless they are the only initial ones. It is not empty if there are no rounds.
  std::string opening{};
  std::vector<Round> rounds{};
  Fault fault = Fault::deeper;
  /// Set if one structure alone accounts for `Fault::cost`.
  std::optional<CostGap> gap{};
  /// Set if the play is about this state of the right model, which has no partner at all.
  std::optional<StateId> without_partner{};
  std::optional<Value> value{};
};

/// How a search for an explanation ended.
struct Diagnosis {
  enum class Outcome {
    related,    ///< there is nothing to explain
    explained,  ///< the models are not related, and `explanation` says why
    gave_up,    ///< no reason was found in time, so this says nothing of the verdict
  };
  Outcome outcome = Outcome::gave_up;
  std::optional<Explanation> explanation{};
  Statistics statistics{};
};

/// Lines for people. Of a play with more than `max_rounds` rounds, the middle is left out.
inline std::string to_string(const Explanation& explanation, std::size_t max_rounds = 8) {
  std::string text = explanation.opening;
  const auto add = [&](const std::string& line) { text += (text.empty() ? "" : "\n") + line; };
  const std::size_t count = explanation.rounds.size();
  for (std::size_t i = 0; i < count; ++i) {
    if (count > max_rounds && i == max_rounds / 2) {
      const std::size_t skipped = count - max_rounds;
      add("  ... " + std::to_string(skipped) + (skipped == 1 ? " more round" : " more rounds"));
      i += skipped - 1;
      continue;
    }
    const std::string number = "  " + std::to_string(i + 1) + ". ";
    add(number + explanation.rounds[i].challenge);
    add(std::string(number.size(), ' ') + explanation.rounds[i].reply);
  }
  return text;
}

}  // namespace cpa
