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
inline constexpr std::uint32_t format_version = 1;

template <class Record, class Visit>
void for_fields(Record& record, const Visit& visit) {
  using Type = std::remove_const_t<Record>;
  if constexpr (std::same_as<Type, AnswerFlow>) {
    visit("flow", record.flow);
    visit("onward", record.onward);
    visit("coupling", record.coupling);
  } else if constexpr (std::same_as<Type, Partner>) {
    visit("start", record.start);
    visit("coupling", record.coupling);
  } else if constexpr (std::same_as<Type, Dual>) {
    visit("potentials", record.potentials);
    visit("weights", record.weights);
    visit("prices", record.prices);
  } else if constexpr (std::same_as<Type, Removal>) {
    visit("challenge", record.challenge);
    visit("defender", record.defender);
    visit("chains", record.chains);
  } else if constexpr (std::same_as<Type, Mismatch>) {
    visit("on_left", record.on_left);
    visit("start", record.start);
    visit("surplus", record.surplus);
  } else if constexpr (std::same_as<Type, Proof>) {
    visit("costs", record.costs);
    visit("structure", record.structure);
    visit("to_border", record.to_border);
    visit("blocks", record.blocks);
    visit("cheaper", record.cheaper);
    visit("partners", record.partners);
    visit("answers", record.answers);
    visit("removals", record.removals);
    visit("mismatch", record.mismatch);
    visit("orphan", record.orphan);
  } else {
    visit("relation", record.step);
    visit("costs", record.costs);
    visit("related", record.related);
    visit("without_costs", record.without_costs);
    visit("with_costs", record.with_costs);
  }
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
      if (!part.empty()) json[name] = std::move(part);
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
    if (!json.contains("version") || json["version"] != format_version) {
      throw InvalidArgument("only version 1 of the certificate format is known");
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
