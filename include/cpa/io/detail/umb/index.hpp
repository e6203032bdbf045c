#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/json.hpp>
#include <cpa/io/detail/common/markov_model.hpp>
#include <cpa/io/detail/umb/numbers.hpp>

namespace cpa::detail {

struct UmbAnnotation {
  std::string id;
  std::string folder;  // of its members, with the last slash
  std::string name;
  std::vector<std::string> applies_to;
  std::optional<UmbType> type;  // of a reward
};

/// What index.json says about a model that we support.
struct UmbIndex {
  std::string tool;  // that wrote it, in lower case; may be empty
  bool chain = false;
  Index states = 0;
  Index initial_states = 0;
  Index choices = 0;
  Index branches = 0;
  Index choice_actions = 0;
  Index branch_actions = 0;
  std::optional<UmbType> probability;  // a transition system has none
  std::vector<UmbAnnotation> labels;
  std::vector<UmbAnnotation> rewards;  // as the index lists them, which is how PRISM numbers them
  std::vector<std::string> other_groups;  // of annotations
};

[[noreturn]] inline void refuse_umb_draft() {
  throw InvalidArgument(
      "this is a pre-release draft of UMB, whose layout is not supported; export the model again");
}

/// An object of index.json, whose members are checked as they are asked for.
class UmbObject {
 public:
  explicit UmbObject(const nlohmann::json& json) : json_(json) {
    if (!json.is_object())
      throw InvalidArgument("index.json has another value where an object belongs");
  }

  [[nodiscard]] bool has(const std::string& key) const {
    return json_.contains(key) && !json_[key].is_null();
  }
  [[nodiscard]] UmbObject object(const std::string& key) const {
    return UmbObject(member(key, &nlohmann::json::is_object, "an object"));
  }
  [[nodiscard]] std::string text(const std::string& key) const {
    return member(key, &nlohmann::json::is_string, "a string").get<std::string>();
  }
  [[nodiscard]] std::vector<std::string> texts(const std::string& key) const {
    std::vector<std::string> texts;
    for (const auto& item : member(key, &nlohmann::json::is_array, "a list")) {
      if (!item.is_string())
        throw InvalidArgument("in index.json, " + shown(key) + " must list strings");
      texts.push_back(item.get<std::string>());
    }
    return texts;
  }
  [[nodiscard]] Index count(const std::string& key, Index absent = 0) const {
    if (!has(key)) return absent;
    const auto value =
        member(key, &nlohmann::json::is_number_unsigned, "a count").get<std::uint64_t>();
    if (value >= no_index) refuse_count(std::to_string(value));
    return static_cast<Index>(value);
  }
  [[nodiscard]] auto items() const { return json_.items(); }

 private:
  const nlohmann::json& member(const std::string& key,
                               bool (nlohmann::json::*is_right)() const noexcept,
                               const char* kind) const {
    if (has(key) && (json_[key].*is_right)()) return json_[key];
    throw InvalidArgument("in index.json, " + shown(key) + " must be " + kind);
  }

  const nlohmann::json& json_;
};

inline UmbType read_umb_type(const UmbObject& type) {
  using Kind = UmbType::Kind;
  const std::string name = type.text("type");
  if (name.ends_with("-interval")) refuse_kind("interval");
  const Index bits = type.count("size", name == "rational" ? 128 : 64);
  const std::size_t width = bits / 8;
  if (width > umb_widest) {
    throw InvalidArgument("numbers of " + std::to_string(bits) + " bits are past the limit of " +
                          std::to_string(8 * umb_widest));
  }
  if (name == "double" && bits == 64) return {Kind::floating, width};
  if (name == "rational" && bits > 0 && bits % 128 == 0) return {Kind::rational, width};
  if (name == "int" && bits > 0 && bits % 32 == 0) return {Kind::integer, width};
  if (name == "uint" && bits > 0 && bits % 32 == 0) return {Kind::natural, width};
  throw InvalidArgument("the number type " + shown(name) + " of " + std::to_string(bits) +
                        " bits is not supported");
}

inline std::vector<UmbAnnotation> read_umb_annotations(const UmbObject& index,
                                                       const std::string& group) {
  std::vector<UmbAnnotation> annotations;
  if (!index.has("annotations") || !index.object("annotations").has(group)) return annotations;
  const UmbObject members = index.object("annotations").object(group);
  const std::string folder = "annotations/" + group + '/';
  for (const auto& item : members.items()) {
    const std::string& id = item.key();
    const UmbObject member = members.object(id);
    const std::string alias = member.has("alias") ? member.text("alias") : "";
    annotations.push_back(
        {id, folder + id + '/', alias.empty() ? id : alias, member.texts("applies-to"), {}});
    if (group != "rewards") continue;
    if (member.has("probability-type")) {
      throw InvalidArgument("the reward " + shown(id) +
                            " is a distribution, which is not supported");
    }
    annotations.back().type = read_umb_type(member.object("type"));
  }
  return annotations;
}

/// This part of the index is free, so nothing in it is a fault.
inline std::string umb_tool(const nlohmann::json& json) {
  if (!json.contains("file-data") || !json["file-data"].contains("tool")) return "";
  const nlohmann::json& tool = json["file-data"]["tool"];
  return tool.is_string() ? lower_case(tool.get<std::string>()) : "";
}

inline UmbIndex read_umb_index(std::string_view text, const std::string& name,
                               const ReadLimits& limits) {
  const nlohmann::json json = parse_json(text, name, limits);
  const UmbObject top(json);
  const Index version = top.count("format-version");
  // umbi 0.2.5 writes the released layout as version 0, so drafts are told by their content.
  if (version <= 1 && !top.has("transition-system")) refuse_umb_draft();
  if (version > 1) {
    throw InvalidArgument("this is version " + std::to_string(version) +
                          " of UMB; only 1 is supported");
  }
  const UmbObject system = top.object("transition-system");
  const std::string time = system.text("time");
  const Index players = system.count("#players");
  if (time == "stochastic") refuse_kind(players == 0 ? "CTMC" : "CTMDP");
  if (time != "discrete") refuse_kind(time == "urgent-stochastic" ? "MA" : time);
  if (players > 1) refuse_kind("game");
  if (system.count("#observations") > 0) refuse_kind("POMDP");

  UmbIndex index;
  index.tool = umb_tool(json);
  index.chain = players == 0;
  index.states = system.count("#states");
  index.initial_states = system.count("#initial-states", no_index);
  index.choices = system.count("#choices");
  index.branches = system.count("#branches");
  index.choice_actions = system.count("#choice-actions");
  index.branch_actions = system.count("#branch-actions");
  if (system.has("branch-probability-type")) {
    index.probability = read_umb_type(system.object("branch-probability-type"));
  }
  index.labels = read_umb_annotations(top, "aps");
  index.rewards = read_umb_annotations(top, "rewards");
  NamePool listed;
  for (const std::string& id : json_keys_in_order(text, {"annotations", "rewards"}))
    listed.intern(id);
  std::sort(index.rewards.begin(), index.rewards.end(),
            [&](auto& a, auto& b) { return listed.find(a.id) < listed.find(b.id); });
  if (!top.has("annotations")) return index;
  for (const auto& group : top.object("annotations").items()) {
    if (group.key() != "aps" && group.key() != "rewards" && !group.value().empty())
      index.other_groups.push_back(group.key());
  }
  return index;
}

}  // namespace cpa::detail
