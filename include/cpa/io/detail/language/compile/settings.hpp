#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/detail/names.hpp>

namespace cpa::detail::language {

/// The constants and labels that the caller gives beside one or more programs. Each must serve at
/// least one of them.
class Settings {
 public:
  using Texts = std::vector<std::pair<std::string, std::string>>;

  struct Setting {
    std::string name;
    std::string expression;
    bool has_served = false;
    std::string obstacles{};  ///< why the programs so far had no use for it

    void pass_over(const std::string& file, const std::string& reason) {
      obstacles += (obstacles.empty() ? "" : "; ") + file + ' ' + reason;
    }
  };

  Settings(const Texts& its_constants, const Texts& its_labels) {
    NamePool names;
    for (const auto& [name, expression] : its_constants) {
      if (names.intern(name) != constants.size()) {
        throw InvalidArgument("the constant " + shown(name) + " is given twice");
      }
      constants.push_back({name, expression});
    }
    for (const auto& [name, expression] : its_labels) {
      if (!is_identifier(name) || name == "init" || name == "deadlock") {
        throw InvalidArgument("a label cannot be named " + shown(name));
      }
      labels.push_back({name, expression});
    }
  }

  /// Call this once all inputs are checked. If it does not throw, it gives the `remarks`.
  void require_served(const Notice& notice) const {
    for (const auto* settings : {&constants, &labels}) {
      for (const Setting& setting : *settings) {
        if (setting.has_served) continue;
        throw InvalidArgument(
            (settings == &labels ? "the definition of the label " : "the value of the constant ") +
            shown(setting.name) + " serves no input: " +
            (setting.obstacles.empty() ? "none is a PRISM program" : setting.obstacles));
      }
    }
    if (notice) std::for_each(remarks.begin(), remarks.end(), std::cref(notice));
  }

  std::vector<Setting> constants;
  std::vector<Setting> labels;
  /// Of programs that a setting may have been meant for, but did not serve.
  std::vector<std::string> remarks;
};

}  // namespace cpa::detail::language
