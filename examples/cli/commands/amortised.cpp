#include "amortised.hpp"

#include <optional>
#include <string>

#include <cpa/number/parse.hpp>

namespace cli {
namespace {

/// Nothing if the text is the `word`.
std::optional<cpa::Rational> number_or(const std::string& word, const std::string& option,
                                       const std::string& text) {
  if (text == word) return std::nullopt;
  const auto refusal = [&] {
    return cpa::InvalidArgument(option + " takes a number that is not negative, such as 3/2, or '" +
                                word + "'; not '" + text + "'");
  };
  cpa::Rational number;
  try {
    number = cpa::parse_rational(text);
  } catch (const cpa::InvalidArgument&) {
    throw refusal();
  }
  if (number < 0) throw refusal();
  return number;
}

std::string headline(const CompareArguments& files, const cpa::Allowance<>& allowance,
                     const cpa::AmortisedComparison<>& result) {
  if (!result.decided) return "Undecided: " + files.left + " against " + files.right;
  if (result.behaviour_differs) {
    return "No: " + files.left + " does not behave like " + files.right + ", whatever it costs";
  }
  const std::string alike = files.left + " behaves like " + files.right;
  if (!allowance.factor) {
    return result.related ? "Yes: " + alike + ", and its costs are within a factor"
                          : "No: " + alike + ", but its costs are within no factor";
  }
  if (allowance.factor == 1 && allowance.credit == 0) {
    return result.related ? "Yes: " + alike + ", and is no dearer"
                          : "No: " + alike + ", but can be dearer";
  }
  return result.related ? "Yes: " + alike + ", and is no dearer than claimed"
                        : "No: " + alike + ", but can be dearer than claimed";
}

}  // namespace

cpa::Allowance<> allowance_of(const CompareArguments& arguments, cpa::Costs costs) {
  if (costs != cpa::Costs::amortised && (arguments.credit || arguments.factor)) {
    throw cpa::InvalidArgument("--credit and --factor need --costs amortised");
  }
  return {number_or("any", "--credit", arguments.credit.value_or("0")),
          number_or("least", "--factor", arguments.factor.value_or("1"))};
}

std::string amortised_text(const CompareArguments& files, const cpa::Options& options,
                           const cpa::Allowance<>& allowance,
                           const cpa::AmortisedComparison<>& result) {
  std::string text = headline(files, allowance, result) + " (" + describe(options) + ").";
  if (result.behaviour_differs) return text;
  bool is_bounded = false;
  for (const cpa::Excess<>& excess : result.structures) {
    text += "\n  " + excess.structure + ": " + cpa::to_string(excess) + '.';
    is_bounded = is_bounded || excess.credit.upper;
  }
  return is_bounded ? text + "\nThis bounds the least expected cost of reaching any label." : text;
}

Json amortised_json(const cpa::AmortisedComparison<>& result) {
  const auto text = [](const std::optional<cpa::Rational>& number) {
    return number ? number->to_string() : "infinity";
  };
  Json json{{"credit", Json::object()}, {"factor", Json::object()}};
  for (const cpa::Excess<>& excess : result.structures) {
    const auto add = [&](const std::string& key, const cpa::Bounds<>& bounds) {
      json[key][excess.structure] = bounds.is_exact() ? Json(text(bounds.upper)) : Json();
      if (bounds.is_exact()) return;
      json["bounds"][key][excess.structure] = {{"lower", text(bounds.lower)},
                                               {"upper", text(bounds.upper)}};
    };
    add("credit", excess.credit);
    add("factor", excess.factor);
  }
  return json;
}

}  // namespace cli
