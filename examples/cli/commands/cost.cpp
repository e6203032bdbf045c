#include <cmath>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/result_json.hpp>
#include <cpa/io/cpa_format.hpp>
#include <cpa/lp/lp_file.hpp>
#include <cpa/model/view.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network_dot.hpp>
#include <cpa/transition/queries.hpp>

#include "session.hpp"

namespace cli {
namespace {

void write_network(Session& session, const CostArguments& arguments, const Model& model,
                   const cpa::TransitionQuery<>& query) {
  if (arguments.dot.empty() && arguments.lp.empty()) return;
  const auto network =
      cpa::build_network<cpa::Rational>(model, query.from, query.action, query.to, query.related);
  if (!arguments.dot.empty()) {
    std::ostringstream drawing;
    cpa::write_network_dot(drawing, model, network);
    session.write_text(drawing.str(), arguments.dot);
  }
  if (!arguments.lp.empty()) {
    std::ostringstream program;
    cpa::lp::write_lp(program, cpa::min_cost_lp(network));
    session.write_text(program.str(), arguments.lp);
  }
}

/// The exact number; and a decimal too, where that is easier to read.
std::string cost_text(const cpa::Rational& cost) {
  if (cost.denominator() == 1 || !std::isnormal(cost.to_double())) return to_string(cost);
  std::ostringstream rounded;
  rounded << cost.to_double();
  return to_string(cost) + " (about " + rounded.str() + ')';
}

}  // namespace

int run(Session& session, const CostArguments& arguments) {
  session.plan({arguments.model}, "", {arguments.scheduler, arguments.dot, arguments.lp});
  Model model = std::move(session.load({arguments.model}).front());
  std::string unit;
  if (model.structures().size() > 1) {
    const std::string first = model.structures().front();
    model = cpa::keep_structures(std::move(model), {first});
    unit = " in " + first;
  }
  const cpa::TransitionQuery<> query{cpa::parse_distribution(model, arguments.from, "--from"),
                                     model.action(arguments.action),
                                     cpa::parse_distribution(model, arguments.to, "--to")};
  write_network(session, arguments, model, query);

  const auto cheapest = session.watch([&](const cpa::Control& control) {
    return cpa::cheapest_weak_transition(model, query, session.solver(), control);
  });
  const auto find_range = [&](const cpa::Control& control) {
    return cpa::weak_cost_range(model, query, session.solver(), control);
  };
  const auto range = cheapest && arguments.range ? session.watch(find_range) : std::nullopt;

  const std::string transition =
      "weak transition from " + arguments.from + " by " + arguments.action + " to " + arguments.to;
  if (!cheapest) {
    if (!arguments.scheduler.empty())
      session.notice("there is no scheduler, so " + arguments.scheduler + " is not written");
    session.report("There is no " + transition + '.', {{"cost", nullptr}});
    return exit_no;
  }
  if (!arguments.scheduler.empty()) {
    session.write_text(cpa::to_json(*cheapest, model), arguments.scheduler);
  }
  std::string text =
      "The cheapest " + transition + " costs " + cost_text(cheapest->cost()) + unit + '.';
  Json json{{"cost", to_string(cheapest->cost())}};
  if (range) {
    text += range->greatest ? "\nThe dearest costs " + cost_text(*range->greatest) + '.'
                            : "\nIt can be made as dear as one likes.";
    json["greatest"] = range->greatest ? Json(to_string(*range->greatest)) : Json();
  }
  session.report(text, json);
  return exit_yes;
}

}  // namespace cli
