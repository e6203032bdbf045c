#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/format_hints.hpp>
#include <cpa/evidence/result_json.hpp>

#include "amortised.hpp"
#include "evidence.hpp"
#include "session.hpp"

namespace cli {
namespace {

/// Claims no more than the relation gives: weak `minor` bounds no total cost.
std::string verdict(const CompareArguments& files, const cpa::Options& options, bool related) {
  const std::string relation = describe(options);
  if (cpa::is_equivalence(options.costs)) {
    return related
               ? "Yes: " + files.left + " and " + files.right + " are related by " + relation + '.'
               : "No: " + files.left + " and " + files.right + " are not related by " + relation +
                     '.';
  }
  if (cpa::detail::is_weak_minor(options)) {
    return (related ? "Yes: " + relation + " holds"
                    : "No: no witness of " + relation + " was found") +
           " from " + files.left + " to " + files.right + '.';
  }
  return related ? "Yes: " + files.left + " behaves like " + files.right +
                       " and matches each of its transitions at no greater expected cost (" +
                       relation + ")."
                 : "No: " + files.left + " does not match " + files.right +
                       " in behaviour at no greater cost (" + relation + ").";
}

/// Prints the verdict as soon as it is known, and then what else there is to say.
class CompareCommand {
 public:
  CompareCommand(Session& session, const CompareArguments& arguments)
      : session_(session),
        arguments_(arguments),
        options_(session.options()),
        allowance_(allowance_of(arguments, options_.costs)),
        models_(session.load({arguments.left, arguments.right})) {}

  int run() {
    notice_pairing(session_, left(), right(), options_.costs);
    json_ = {{"relation", cpa::to_string(options_.step)},
             {"costs", cpa::to_string(options_.costs)}};
    if (options_.costs != cpa::Costs::amortised) {
      const auto start = std::chrono::steady_clock::now();
      related_ = certificate_gives_verdict() ? certificate().related : decide(options_);
      deciding_ = std::chrono::steady_clock::now() - start;
      json_["related"] = related_;
      session_.announce(verdict(arguments_, options_, related_));
      if (!related_) to_explain_ = options_;
    } else if (!measure()) {
      session_.report("", json_);
      throw cpa::Stopped("stopped before the verdict");
    }
    if (!related_) give_hints();
    if (!arguments_.certificate.empty()) {
      if (certificate().related != related_) {
        throw cpa::Error("exact arithmetic gives the opposite verdict; leave out --solver");
      }
      write_certificate(session_, certificate(), left(), right(), arguments_.certificate);
    }
    const int status = related_ ? exit_yes : exit_no;
    session_.add_extras(extras(), json_, status);
    session_.report("", json_);
    return status;
  }

 private:
  [[nodiscard]] const Model& left() const { return models_[0]; }
  [[nodiscard]] const Model& right() const { return models_[1]; }

  bool decide(const cpa::Options& options) {
    const cpa::Comparison result = cpa::compare(left(), right(), options, session_.solver());
    session_.record(result.statistics);
    return result.related;
  }

  /// It is made by the fast engine and the default solver.
  [[nodiscard]] bool certificate_gives_verdict() const {
    return !arguments_.certificate.empty() && options_.engine == cpa::Engine::fast &&
           session_.solver().name == "certified";
  }

  const cpa::Certificate& certificate() {
    if (!certificate_)
      certificate_ = certificate_of(session_, left(), right(), options_, allowance_);
    return *certificate_;
  }

  /// For `amortised`. False if the verdict is still open when time runs out.
  bool measure() {
    session_.wait_when_stopped();
    const auto result =
        cpa::compare_amortised(left(), right(), allowance_, options_, session_.solver());
    session_.record(result.statistics);
    related_ = result.related;
    json_.update(amortised_json(result));
    json_["related"] = result.decided ? Json(related_) : Json();
    session_.announce(amortised_text(arguments_, options_, allowance_, result));
    if (result.decided && json_.contains("bounds")) {
      session_.notice(std::string(Watchdog::reason()) + ", so there are only bounds");
    }
    if (result.behaviour_differs) to_explain_.emplace(options_).costs = cpa::Costs::ignore;
    return result.decided;
  }

  void give_hints() {
    const auto& origins = session_.origins();
    for (const auto& hint : cpa::format_hints(left(), origins[0], right(), origins[1], options_))
      session_.notice(hint);
  }

  /// The explanation comes first, since its time is bounded.
  std::vector<Extra> extras() {
    std::vector<Extra> extras;
    if (to_explain_ && !arguments_.verdict_only && arguments_.explain_for > 0)
      extras.push_back({"the explanation", [this] { explain(); }});
    if (!arguments_.dot.empty()) extras.push_back({"the picture", [this] { draw(); }});
    if (!arguments_.verdict_only && cpa::detail::is_weak_minor(options_))
      extras.push_back({"the stepwise verdict", [this] { try_stepwise(); }});
    return extras;
  }

  void explain() {
    explanation_ = try_to_explain(session_, left(), right(), to_explain_.value(),
                                  arguments_.explain_for + 3 * deciding_.count());
    if (!explanation_) return;
    session_.announce(cpa::to_string(*explanation_));
    json_["explanation"] = Json::parse(cpa::to_json(*explanation_, left(), right()));
  }

  void draw() {
    if (explanation_)
      return session_.write_text(cpa::to_dot(*explanation_, left(), right()), arguments_.dot);
    session_.notice(std::string("there is no ") + (related_ ? "difference" : "explanation") +
                    " to draw, so " + arguments_.dot + " is not written");
  }

  void try_stepwise() {
    cpa::Options stepwise = options_;
    stepwise.costs = cpa::Costs::stepwise;
    const bool bounded = decide(stepwise);
    json_["stepwise"] = bounded;
    if (bounded) {
      session_.announce(std::string("The stepwise relation ") +
                        (related_ ? "holds too" : "does hold") + ", and it bounds expected costs.");
    } else if (related_) {
      session_.announce(
          "The stepwise relation does not hold, so no bound on expected costs follows.");
    }
  }

  Session& session_;
  const CompareArguments& arguments_;
  cpa::Options options_;
  cpa::Allowance<> allowance_;
  std::vector<Model> models_;
  bool related_ = false;
  std::optional<cpa::Options>
      to_explain_;  // a relation that fails, if words can add to the verdict
  std::chrono::duration<double> deciding_{0};
  std::optional<cpa::Certificate> certificate_;
  Json json_;
  std::optional<cpa::Explanation> explanation_;
};

}  // namespace

int run(Session& session, const CompareArguments& arguments) {
  session.plan({arguments.left, arguments.right}, "", {arguments.certificate, arguments.dot});
  return CompareCommand(session, arguments).run();
}

}  // namespace cli
