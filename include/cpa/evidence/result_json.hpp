#pragma once

#include <array>
#include <cstddef>
#include <string>

#include <nlohmann/json.hpp>

#include <cpa/bisim/minimize.hpp>
#include <cpa/evidence/explanation.hpp>
#include <cpa/transition/weak_transition.hpp>

// Maps, schedulers and explanations as the command writes them. This needs the target cpa::io.

namespace cpa {

namespace detail {

template <Scalar Number>
nlohmann::json target_json(const Automaton<Number>& model, TransitionId transition) {
  nlohmann::json target = nlohmann::json::object();
  for (const auto& [state, probability] : model.branches_of(transition))
    target[model.state_name(state)] = to_string(probability);
  return target;
}

template <Scalar Number>
nlohmann::json round_json(const Explanation::Round& round, const Automaton<Number>& left,
                          const Automaton<Number>& right) {
  const bool from_left = round.challenger == Explanation::Side::left;
  const Automaton<Number>& own = from_left ? left : right;
  nlohmann::json json{{"left", left.state_name(round.left)},
                      {"right", right.state_name(round.right)},
                      {"challenger", from_left ? "left" : "right"},
                      {"action", own.actions()[own.action_of(round.transition)]},
                      {"target", target_json(own, round.transition)},
                      {"cost", nlohmann::json::object()},
                      {"challenge", round.challenge},
                      {"reply", round.reply}};
  for (std::size_t i = 0; i < own.structures().size(); ++i)
    json["cost"][own.structures()[i]] = to_string(own.cost_of(round.transition, i));
  return json;
}

inline std::string json_text(const nlohmann::json& json) {
  try {
    return json.dump(1) + '\n';
  } catch (const nlohmann::json::type_error&) {
    throw InvalidArgument("JSON cannot hold a name that is not UTF-8");
  }
}

}  // namespace detail

/// The map from the states of `model` to their classes. Classes go by number, as they do in every
/// format, and the key "classes" gives their names.
template <Scalar Number>
std::string to_json(const Minimization<Number>& result, const Automaton<Number>& model) {
  if (result.state_map.size() != model.state_count())
    throw InvalidArgument("the map is that of another model");
  nlohmann::json map{{"format", "cpa-map"}, {"version", 1}};
  for (const StateId state : result.quotient.states())
    map["classes"].push_back(result.quotient.state_name(state));
  for (const StateId state : model.states()) {
    const StateId image = result.state_map[state];
    map["states"][model.state_name(state)] =
        image == no_state ? nlohmann::json() : nlohmann::json(image);
  }
  return detail::json_text(map);
}

/// The scheduler of a weak transition of `model`. A transition goes by its position among those of
/// its state, and is spelled out for people.
template <Scalar Number>
std::string to_json(const WeakTransition<Number>& weak, const Automaton<Number>& model) {
  nlohmann::json json{{"format", "cpa-scheduler"},
                      {"version", 1},
                      {"action", model.actions()[weak.action]},
                      {"cost", to_string(weak.cost())},
                      {"before", nlohmann::json::object()},
                      {"after", nlohmann::json::object()}};
  for (const auto& [where, choices] : weak.scheduler.table()) {
    const auto [phase, state] = where;
    nlohmann::json& entry =
        json[phase == Phase::before ? "before" : "after"][model.state_name(state)];
    for (const auto& choice : choices) {
      entry.push_back({{"probability", to_string(choice.probability)},
                       {"transition", choice.transition - model.transitions(state)[0]},
                       {"action", model.actions()[model.action_of(choice.transition)]},
                       {"target", detail::target_json(model, choice.transition)}});
    }
  }
  return detail::json_text(json);
}

/// The play that tells `left` from `right`.
template <Scalar Number>
std::string to_json(const Explanation& explanation, const Automaton<Number>& left,
                    const Automaton<Number>& right) {
  constexpr std::array faults{"labels", "action", "distribution", "cost", "deeper", "divergence"};
  nlohmann::json json{{"fault", faults.at(static_cast<std::size_t>(explanation.fault))},
                      {"opening", explanation.opening},
                      {"rounds", nlohmann::json::array()}};
  for (const auto& round : explanation.rounds)
    json["rounds"].push_back(detail::round_json(round, left, right));
  if (const auto& gap = explanation.gap) {
    json["gap"] = {{"structure", gap->structure},
                   {"challenger", to_string(gap->challenger)},
                   {"defender", to_string(gap->defender)}};
  }
  if (const auto& value = explanation.value) {
    const auto text = [](const auto& number) { return number ? to_string(*number) : "infinity"; };
    json["value"] = {
        {"what", value->what}, {"left", text(value->left)}, {"right", text(value->right)}};
  }
  if (explanation.without_partner)
    json["without_partner"] = right.state_name(*explanation.without_partner);
  return detail::json_text(json);
}

}  // namespace cpa
