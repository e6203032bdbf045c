#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/evidence/certificate.hpp>
#include <cpa/number/parse.hpp>
#include <cpa/number/scalar.hpp>

// One list of fields for each record serves both directions. An empty field is left out.

namespace cpa::detail::proof {

inline constexpr const char* format_name = "cpa-certificate";
inline constexpr std::uint32_t format_version = 2;  // which only adds keys to version 1

template <class Record, class Type>
concept RecordOf = std::same_as<std::remove_const_t<Record>, Type>;

void for_fields(RecordOf<AnswerFlow> auto& record, const auto& visit) {
  visit("flow", record.flow);
  visit("onward", record.onward);
  visit("coupling", record.coupling);
}
void for_fields(RecordOf<Merge> auto& record, const auto& visit) {
  visit("relation", record.step);
  visit("blocks", record.blocks);
  visit("cycles", record.cycles);
  visit("answers", record.answers);
}
void for_fields(RecordOf<Partner> auto& record, const auto& visit) {
  visit("start", record.start);
  visit("coupling", record.coupling);
}
void for_fields(RecordOf<Dual> auto& record, const auto& visit) {
  visit("potentials", record.potentials);
  visit("weights", record.weights);
  visit("prices", record.prices);
}
void for_fields(RecordOf<Removal> auto& record, const auto& visit) {
  visit("challenge", record.challenge);
  visit("defender", record.defender);
  visit("chains", record.chains);
  visit("within", record.within);
}
void for_fields(RecordOf<Stage> auto& record, const auto& visit) {
  visit("actions", record.actions);
  visit("tolls", record.tolls);
  visit("repeats", record.repeats);
  visit("may_stop", record.may_stop);
  visit("leaves", record.leaves);
  visit("states", record.states);
  visit("least", record.least);
  visit("most", record.most);
  visit("parts", record.parts);
}
void for_fields(RecordOf<Test> auto& record, const auto& visit) {
  visit("prices", record.prices);
  visit("rewarded", record.rewarded);
  visit("rewards", record.rewards);
  visit("hidden", record.hidden);
  visit("confined", record.confined);
  visit("stages", record.stages);
}
void for_fields(RecordOf<Refusal> auto& record, const auto& visit) {
  visit("challenge", record.challenge);
  visit("answering", record.answering);
  visit("answers", record.answers);
  visit("refusing", record.refusing);
}
void for_fields(RecordOf<Split> auto& record, const auto& visit) {
  visit("test", record.test);
  visit("refusal", record.refusal);
}
void for_fields(RecordOf<Mismatch> auto& record, const auto& visit) {
  visit("on_left", record.on_left);
  visit("start", record.start);
  visit("surplus", record.surplus);
}
void for_fields(RecordOf<Rung> auto& record, const auto& visit) {
  visit("credit", record.credit);
  visit("removal", record.removal);
}
void for_fields(RecordOf<Ladder> auto& record, const auto& visit) {
  visit("endless", record.endless);
  visit("rungs", record.rungs);
}
void for_fields(RecordOf<Goal> auto& record, const auto& visit) {
  visit("states", record.states);
  visit("action", record.action);
  visit("costs", record.costs);
}
void for_fields(RecordOf<Credits> auto& record, const auto& visit) {
  visit("factor", record.factor);
  visit("credit", record.credit);
  visit("enough", record.enough);
  visit("goals", record.goals);
  visit("needed", record.needed);
  visit("needed_below", record.needed_below);
}
void for_fields(RecordOf<Asked> auto& record, const auto& visit) {
  visit("credit", record.credit);
  visit("factor", record.factor);
}
void for_fields(RecordOf<Proof> auto& record, const auto& visit) {
  visit("costs", record.costs);
  visit("structure", record.structure);
  visit("merges", record.merges);
  visit("to_border", record.to_border);
  visit("blocks", record.blocks);
  visit("cheaper", record.cheaper);
  visit("partners", record.partners);
  visit("answers", record.answers);
  visit("by_signatures", record.by_signatures);
  visit("trace", record.trace);
  visit("orders", record.orders);
  visit("removals", record.removals);
  visit("mismatch", record.mismatch);
  visit("orphan", record.orphan);
  visit("credits", record.credits);
}
void for_fields(RecordOf<Stronger> auto& record, const auto& visit) {
  visit("relation", record.step);
  visit("costs", record.costs);
}
void for_fields(RecordOf<Certificate> auto& record, const auto& visit) {
  visit("relation", record.step);
  visit("costs", record.costs);
  visit("related", record.related);
  visit("without_costs", record.without_costs);
  visit("with_costs", record.with_costs);
  visit("via", record.via);
  visit("minimal", record.minimal);
  visit("allowance", record.allowance);
}

template <class Type>
concept Optional = requires(Type value) { value.has_value(); };
template <class Type>
concept Keyed = requires { typename Type::mapped_type; };
template <class Type>
concept Listed = requires(Type value) { value.begin(); };

template <class Type>
nlohmann::json encode(const Type& value) {
  using Json = nlohmann::json;
  Json json = Json::array();
  if constexpr (std::integral<Type> || std::same_as<Type, Relation::Pair>) {
    json = value;
  } else if constexpr (std::is_enum_v<Type> || std::same_as<Type, Rational>) {
    json = cpa::to_string(value);
  } else if constexpr (Optional<Type>) {
    json = value ? encode(*value) : Json();
  } else if constexpr (Keyed<Type>) {
    for (const auto& [key, item] : value) {
      json.push_back(Json::array({key.first, key.second, encode(item)}));
    }
  } else if constexpr (Listed<Type>) {
    for (const auto& item : value) json.push_back(encode(item));
  } else {
    json = Json::object();
    if (std::same_as<Type, Certificate>)
      json = {{"format", format_name}, {"version", format_version}};
    for_fields(value, [&](const char* name, const auto& field) {
      Json part = encode(field);
      if (part.is_object() || !part.empty()) json[name] = std::move(part);
    });
  }
  return json;
}

inline void expect_form(bool holds, const char* form) {
  if (!holds) throw InvalidArgument(std::string("expected ") + form);
}

template <class Type>
void decode(const nlohmann::json& json, Type& value);

/// Says where a fault lies.
template <class Type>
void decode_at(const nlohmann::json& json, Type& value, const char* name, std::size_t item = 0) {
  try {
    decode(json, value);
  } catch (const Error& error) {
    const std::string place = name ? std::string(name) : "item " + std::to_string(item);
    throw InvalidArgument(place + ": " + error.what());
  }
}

template <class Record>
void decode_record(const nlohmann::json& json, Record& record) {
  std::size_t known = 0;
  if constexpr (std::same_as<Record, Certificate>) {
    if (!json.contains("format") || json["format"] != format_name) {
      throw InvalidArgument("this is not a certificate");
    }
    if (!json.contains("version") || (json["version"] != 1 && json["version"] != format_version)) {
      throw InvalidArgument("only versions 1 and 2 of the certificate format are known");
    }
    known = 2;
  }
  expect_form(json.is_object(), "an object");
  for_fields(record, [&]<class Field>(const char* name, Field& field) {
    if (json.contains(name)) {
      decode_at(json[name], field, name);
      ++known;
    } else if (!Optional<Field> && !Listed<Field>) {
      throw InvalidArgument(std::string("the key '") + name + "' is missing");
    }
  });
  expect_form(known == json.size(), "no other keys than those of the format");
}

template <class Type>
void decode_list(const nlohmann::json& json, Type& list) {
  expect_form(json.is_array(), "a list");
  for (std::size_t i = 0; i < json.size(); ++i) {
    if constexpr (Keyed<Type> || std::same_as<Type, Relation>) {
      const nlohmann::json& row = json[i];
      expect_form(row.is_array() && row.size() == (Keyed<Type> ? 3 : 2),
                  Keyed<Type> ? "rows of two ids and a value" : "pairs of ids");
      Relation::Pair key;
      decode_at(row[0], key.first, nullptr, i);
      decode_at(row[1], key.second, nullptr, i);
      if constexpr (Keyed<Type>) {
        expect_form(!list.contains(key), "no two rows with the same ids");
        decode_at(row[2], list[key], nullptr, i);
      } else {
        list.insert(key.first, key.second);
      }
    } else {
      decode_at(json[i], list.emplace_back(), nullptr, i);
    }
  }
}

template <class Type>
void decode(const nlohmann::json& json, Type& value) {
  const auto text = [&]() -> const std::string& {
    expect_form(json.is_string(), "a string");
    return json.get_ref<const std::string&>();
  };
  if constexpr (std::same_as<Type, bool>) {
    expect_form(json.is_boolean(), "true or false");
    value = json.get<bool>();
  } else if constexpr (std::integral<Type>) {
    expect_form(
        json.is_number_unsigned() && json.get<std::uint64_t>() <= std::numeric_limits<Type>::max(),
        "an id");
    value = json.get<Type>();
  } else if constexpr (std::same_as<Type, Step>) {
    value = step_named(text());
  } else if constexpr (std::same_as<Type, Costs>) {
    value = costs_named(text());
  } else if constexpr (std::same_as<Type, Rational>) {
    value = parse_rational(text());
  } else if constexpr (Optional<Type>) {
    value = typename Type::value_type{};
    decode(json, *value);
  } else if constexpr (Listed<Type>) {
    decode_list(json, value);
  } else {
    decode_record(json, value);
  }
}

}  // namespace cpa::detail::proof
