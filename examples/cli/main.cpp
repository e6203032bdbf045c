#include <exception>
#include <functional>
#include <iostream>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>

#include <cpa/version.hpp>

#include "session.hpp"

namespace cli {
namespace {

template <class Arguments>
int dispatch(Session& session, const Arguments& arguments) {
  return run(session, arguments);
}

/// A picture is no model file, so the writers do not know it.
int dispatch(Session& session, const ConvertArguments& arguments) {
  const std::string& format = session.arguments().output_format;
  const bool picture = format.empty() ? arguments.output.ends_with(".dot") : format == "dot";
  return picture ? draw(session, arguments) : run(session, arguments);
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "cpa " + std::string(cpa::version));
    app_.require_subcommand(1);
    app_.footer(
        "Examples:\n"
        "  cpa compare three-hops.cpa two-hops.cpa --costs stepwise\n"
        "  cpa minimize wlan.drn.xz --hide-all --labels goal -o small.drn\n"
        "  cpa convert model.tra model.cpa\n\n"
        "Exit status: 0 for yes or done, 1 for no, 2 for an error.\n"
        "'cpa COMMAND --help' lists a command's options.");
    add_compare();
    add_minimize();
    add_cost();
    add_compose();
    add_check();
    add_convert();
    add_info();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? exit_yes : exit_error;
    }
    Session session(common_);
    return chosen_(session);
  }

 private:
  /// A command with the flags of all that read a model. `arguments` is filled in by the caller.
  template <class Arguments>
  std::pair<CLI::App&, Arguments&> add_command(const std::string& name, const std::string& summary,
                                               const std::string& examples) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.footer("Examples:\n" + examples);
    const auto arguments = std::make_shared<Arguments>();
    command.callback([this, arguments] {
      chosen_ = [arguments](Session& session) { return dispatch(session, *arguments); };
    });
    command.add_flag("--json", common_.json, "Print the result as one JSON object");
    command.add_flag("--stats", common_.stats, "Show where the time went, and count the LPs");
    command.add_option("--timeout", common_.timeout, "Give up after so many seconds")
        ->type_name("SECONDS")
        ->check(CLI::PositiveNumber.description(""));
    add_view_flags(command);
    add_file_flags(command);
    return {command, *arguments};
  }

  void add_view_flags(CLI::App& command) {
    const std::string group = "What counts (by default: every action, label and cost structure)";
    const auto names = [&](const std::string& flag, std::vector<std::string>& list,
                           const std::string& help) {
      const auto take = [&list](const std::string& text) { append_names(text, list); };
      return command.add_option(flag, help)
          ->each(take)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->type_name("A,B")
          ->group(group);
    };
    names("--hide", common_.hide, "Make these actions internal");
    command.add_flag("--hide-all", common_.hide_all, "Make every action internal")->group(group);
    CLI::Option* labels = names("--labels", common_.labels, "Keep only these state labels");
    command.add_flag("--no-labels", common_.no_labels, "Keep no state labels")
        ->excludes(labels)
        ->group(group);
    names("--structures", common_.structures, "Keep only these cost structures");
  }

  /// Splits at commas outside parentheses, since actions such as "c(d1, true)" are common. A
  /// backslash protects the next character.
  static void append_names(const std::string& text, std::vector<std::string>& names) {
    names.emplace_back();
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] == '\\' && at + 1 < text.size()) {
        names.back() += text[++at];
      } else if (text[at] == ',' && depth == 0) {
        names.emplace_back();
      } else {
        if (text[at] == '(') ++depth;
        if (text[at] == ')' && depth > 0) --depth;
        names.back() += text[at];
      }
    }
  }

  void add_file_flags(CLI::App& command) {
    const std::string group = "Files ('-' is standard input or output)";
    command.add_option("--input-format", common_.input_format, "Instead of going by the content")
        ->type_name("FORMAT")
        ->group(group);
    command
        .add_option("--output-format", common_.output_format, "Instead of going by the extension")
        ->type_name("FORMAT")
        ->group(group);
    command.add_flag("--cadp", common_.cadp, "In .aut files the internal action is i")
        ->group(group);
    command
        .add_flag("--drop-deadlock-loops", common_.drop_deadlock_loops,
                  "Remove the self-loops that PRISM and Storm add")
        ->group(group);
  }

  void add_solver_flag(CLI::App& command) {
#ifdef CPA_WITH_GLPK
    const std::vector<std::string> solvers{"certified", "exact", "glpk"};
#else
    const std::vector<std::string> solvers{"certified", "exact"};
#endif
    command.add_option("--solver", common_.solver, "The LP solver; glpk alone is not exact")
        ->check(CLI::IsMember(solvers))
        ->capture_default_str();
  }

  void add_relation_flags(CLI::App& command, bool directed_too) {
    std::vector<std::string> costs{"ignore", "preserve", "cheapest"};
    if (directed_too) costs.insert(costs.end(), {"minor", "stepwise"});
    command.add_option("--relation", common_.relation, "What may answer a transition")
        ->check(CLI::IsMember({"strong", "strong-prob", "weak"}))
        ->capture_default_str();
    command
        .add_option("--costs", common_.costs,
                    directed_too
                        ? "How costs must compare; minor and stepwise claim that LEFT is cheaper"
                        : "How costs must compare")
        ->check(CLI::IsMember(costs))
        ->capture_default_str();
    command.add_option("--engine", common_.engine, "reference is the paper's slow algorithm")
        ->check(CLI::IsMember({"fast", "reference"}))
        ->capture_default_str();
    command.add_option("--threads", common_.threads,
                       "At most so many; by default one for each core");
    add_solver_flag(command);
  }

  void add_compare() {
    auto [command, arguments] = add_command<CompareArguments>(
        "compare", "Decide whether two models behave alike, and at what cost",
        "  cpa compare design.cpa specification.cpa --costs ignore\n"
        "  cpa compare three-hops.cpa two-hops.cpa --costs stepwise");
    command.add_option("LEFT", arguments.left, "A model file")->required();
    command.add_option("RIGHT", arguments.right, "A model file")->required();
    command.add_option("--certificate", arguments.certificate, "Write a proof of the verdict here")
        ->type_name("FILE");
    command.add_option("--dot", arguments.dot, "Draw the reason for a no here, for Graphviz")
        ->type_name("FILE");
    command
        .add_option("--explain-for", arguments.explain_for,
                    "How long a search for the reason for a no may take; 0 for none")
        ->type_name("SECONDS")
        ->check(CLI::NonNegativeNumber.description(""))
        ->capture_default_str();
    command.add_flag("--verdict-only", arguments.verdict_only,
                     "Explain nothing, and do not try stepwise after weak minor");
    add_relation_flags(command, true);
  }

  void add_check() {
    auto [command, arguments] = add_command<CheckArguments>(
        "check", "Verify a certificate against its two models",
        "  cpa check proof.json three-hops.cpa two-hops.cpa\n"
        "  cpa check proof.json wlan.drn.xz small.drn --hide-all --labels goal");
    command.add_option("CERTIFICATE", arguments.certificate, "From compare or minimize")
        ->required();
    command.add_option("LEFT", arguments.left, "A model file")->required();
    command.add_option("RIGHT", arguments.right, "A model file, or the quotient")->required();
  }

  void add_minimize() {
    auto [command, arguments] = add_command<MinimizeArguments>(
        "minimize", "Find the smallest model with the same behaviour and costs",
        "  cpa minimize model.aut --relation strong -o small.aut\n"
        "  cpa minimize wlan.drn.xz --hide-all --labels goal --structures time -o small.drn");
    command.add_option("MODEL", arguments.model, "A model file")->required();
    command.add_option("-o,--output", arguments.output, "Write the quotient here")
        ->type_name("FILE");
    command.add_option("--map", arguments.map, "Write each state's class here, as JSON")
        ->type_name("FILE");
    command
        .add_option("--certificate", arguments.certificate,
                    "Write a proof here that the output file is related to MODEL")
        ->type_name("FILE");
    command.add_option("--dot", arguments.dot, "Draw MODEL here, coloured by class, for Graphviz")
        ->type_name("FILE");
    command.add_flag("--drop-redundant", arguments.drop_redundant,
                     "Drop every transition that the others imply");
    add_relation_flags(command, false);
  }

  void add_cost() {
    auto [command, arguments] = add_command<CostArguments>(
        "cost", "Find the cheapest weak transition, in the first cost structure",
        "  cpa cost two-hops.cpa --from h0 --action tau --to h2\n"
        "  cpa cost two-hops.cpa --from idle --action send --to '1/2 h1 + 1/2 h2' --range");
    command.add_option("MODEL", arguments.model, "A model file")->required();
    command.add_option("--from", arguments.from, "A state, or a distribution to start from")
        ->type_name("STATE")
        ->required();
    command.add_option("--action", arguments.action, "The visible action, or tau for none")
        ->type_name("ACTION")
        ->required();
    command.add_option("--to", arguments.to, "Where to end, written as in a .cpa file")
        ->type_name("DISTRIBUTION")
        ->required();
    command.add_flag("--range", arguments.range, "Find the greatest cost too");
    command.add_option("--scheduler", arguments.scheduler, "Write the scheduler here, as JSON")
        ->type_name("FILE");
    command.add_option("--dot", arguments.dot, "Draw the flow network here, for Graphviz")
        ->type_name("FILE");
    command.add_option("--lp", arguments.lp, "Write its linear program here, for glpsol --lp")
        ->type_name("FILE");
    add_solver_flag(command);
  }

  void add_compose() {
    auto [command, arguments] = add_command<ComposeArguments>(
        "compose", "Run models in parallel, synchronised on the actions they share",
        "  cpa compose sender.cpa two-hops.cpa -o system.cpa\n"
        "  cpa compose sender.cpa two-hops.cpa --hide send --minimize -o small.cpa");
    command.add_option("MODEL", arguments.models, "Two or more model files")
        ->required()
        ->expected(2, -1);
    command.add_option("-o,--output", arguments.output, "Write the product here")
        ->type_name("FILE")
        ->required();
    command.add_flag("--minimize", arguments.minimize,
                     "Minimise part by part, so that the whole product is never built");
    command
        .add_option("--generator", arguments.generator,
                    "How costs x and y join: sum, max, scaled-sum:K for K(x+y), or bilinear:K,M "
                    "for K(x+y)+Mxy")
        ->type_name("NAME")
        ->capture_default_str();
    add_relation_flags(command, false);
  }

  void add_convert() {
    auto [command, arguments] =
        add_command<ConvertArguments>("convert", "Write a model in another format",
                                      "  cpa convert model.tra model.cpa\n"
                                      "  cpa convert model.cpa - --output-format drn");
    command.add_option("IN", arguments.input, "A model file")->required();
    command
        .add_option("OUT", arguments.output,
                    ".cpa, .drn, .aut, .tra, .pexp or .umb, perhaps .gz or .xz; or a picture, .dot")
        ->required();
  }

  void add_info() {
    auto [command, arguments] = add_command<InfoArguments>(
        "info", "Show a model's size, actions, labels and cost structures",
        "  cpa info model.drn.xz");
    command.add_option("MODEL", arguments.model, "A model file")->required();
  }

  CLI::App app_{"Compare and minimise probabilistic automata with costs, exactly.", "cpa"};
  CommonArguments common_;
  std::function<int(Session&)> chosen_;
};

}  // namespace
}  // namespace cli

int main(int argc, char** argv) {
  try {
    return cli::CommandLine().run(argc, argv);
  } catch (const cpa::Stopped&) {
    std::cerr << "cpa: " << cli::Watchdog::reason() << '\n';
  } catch (const std::bad_alloc&) {
    std::cerr << "cpa: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "cpa: " << error.what() << '\n';
  }
  return cli::exit_error;
}
