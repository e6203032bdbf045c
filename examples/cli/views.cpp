#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/view.hpp>

#include "session.hpp"

namespace cli {
namespace {

using Names = std::vector<std::string>;

/// The names in `asked` that are in `known`.
Names among(Names asked, const Names& known) {
  std::erase_if(asked, [&](const std::string& name) {
    return std::find(known.begin(), known.end(), name) == known.end();
  });
  return asked;
}

template <class NamesOf>
void require_known(const std::string& kind, const Names& asked, const std::vector<Model>& models,
                   const NamesOf& names_of) {
  if (asked.empty()) return;
  cpa::detail::NamePool known;
  for (const Model& model : models) {
    for (const std::string& name : names_of(model)) known.intern(name);
  }
  for (const std::string& name : asked) {
    if (known.find(name) == cpa::detail::no_index)
      cpa::detail::refuse_unknown(kind, name, known.names());
  }
}

/// A name as it stands, or else every action "name(...)", as mCRL2 hides them.
Names with_arguments(const Names& asked, const std::vector<Model>& models) {
  Names actions;
  for (const std::string& name : asked) {
    const std::size_t before = actions.size();
    for (const Model& model : models) {
      for (const std::string& action : model.actions()) {
        if (action == name || (action.starts_with(name + '(') && action.ends_with(')'))) {
          actions.push_back(action);
        }
      }
    }
    if (actions.size() == before) actions.push_back(name);
  }
  return actions;
}

}  // namespace

void Session::hide_actions(std::vector<Model>& models) const {
  const Names hidden = with_arguments(arguments_.hide, models);
  require_known("action", hidden, models, [](const Model& model) { return model.actions(); });
  for (Model& model : models) {
    const Names own = among(hidden, model.actions());
    model =
        arguments_.hide_all ? cpa::hide_all(std::move(model)) : cpa::hide(std::move(model), own);
  }
}

void Session::select_labels_and_structures(std::vector<Model>& models) {
  require_known("label", arguments_.labels, models,
                [](const Model& model) { return model.labels(); });
  // A model without costs has the default structure, in which everything is free.
  require_known("cost structure", arguments_.structures, models, [](const Model& model) {
    return model.structures().empty() ? Names{"cost"} : model.structures();
  });
  for (Model& model : models) {
    if (arguments_.no_labels || !arguments_.labels.empty()) {
      const Names own = among(arguments_.labels, model.labels());
      model = cpa::keep_labels(std::move(model), own);
    }
    if (arguments_.structures.empty()) continue;
    const Names own = among(arguments_.structures, model.structures());
    if (own.empty() && !model.structures().empty()) {
      notice(
          "one model has none of the selected cost structures, so its costs count as 0; it has " +
          cpa::detail::list_names(model.structures()));
    }
    model = cpa::keep_structures(std::move(model), own);
  }
}

std::vector<Model> Session::load(const std::vector<std::string>& paths) {
  std::vector<Model> models = read_all(paths);
  hide_actions(models);
  select_labels_and_structures(models);
  return models;
}

}  // namespace cli
