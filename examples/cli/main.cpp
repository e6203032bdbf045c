#include <algorithm>
#include <exception>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <vector>

#include <CLI/CLI.hpp>
#include <fcntl.h>
#include <unistd.h>

#include <cpa/io/detail/foreign_formats.hpp>
#include <cpa/transition/detail/negative_costs.hpp>
#include <cpa/version.hpp>

#include "allocation.hpp"
#include "option_values.hpp"
#include "session.hpp"

namespace cli {
namespace {

template <class Arguments>
int dispatch(Session& session, const Arguments& arguments) {
  return run(session, arguments);
}

/// A picture is no model file, so the writers do not know it.
int dispatch(Session& session, const ConvertArguments& arguments) {
  return session.is_picture(arguments.output) ? draw(session, arguments) : run(session, arguments);
}

/// Like CLI::IsMember, but it suggests the near name.
CLI::Validator one_of(const std::vector<std::string>& names) {
  const std::string listed = '{' + CLI::detail::join(names) + '}';
  return {[=](const std::string& name) -> std::string {
            if (std::find(names.begin(), names.end(), name) != names.end()) return "";
            return name + " not in " + listed + cpa::detail::suggestion(name, names);
          },
          listed};
}

/// Says what is wrong with the first word that is no command, or no option of the command; else "".
std::string unknown_word(const CLI::App& app, const std::vector<std::string>& words) {
  const auto commands = app.get_subcommands([](const CLI::App*) { return true; });
  std::vector<std::string> names;
  const CLI::App* chosen = nullptr;
  for (const CLI::App* command : commands) {
    names.push_back(command->get_name());
    if (command->check_name(words.front())) chosen = command;
  }
  if (chosen == nullptr) {
    return "unknown command '" + words.front() +
           "'; the commands are: " + cpa::detail::list_names(names) +
           (words.front().starts_with('-') ? ", and their options come after them"
                                           : cpa::detail::suggestion(words.front(), names));
  }
  names.clear();
  for (const CLI::Option* option : chosen->get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const std::string& word : words) {
    if (word == "--") break;
    const std::string name = word.substr(0, word.find('='));
    if (name.size() < 3 || name[0] != '-' || chosen->get_option_no_throw(name) != nullptr ||
        chosen->get_option_no_throw(name.substr(0, 2)) != nullptr)
      continue;
    const auto longer = std::find_if(names.begin(), names.end(),
                                     [&](auto& known) { return known.starts_with(name); });
    return chosen->get_name() + " has no option " + name +
           (longer == names.end() ? cpa::detail::suggestion(name, names)
                                  : "; did you mean '" + *longer + "'?") +
           "\n  'cpa " + chosen->get_name() + " --help' lists its options.";
  }
  return "";
}

/// A file that is being written would otherwise take the number of a closed one, and get our
/// messages. Each is opened the wrong way round, so that using it still fails.
void occupy_closed_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) == -1)
      open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

/// PRISM takes a file of properties after the model, so its users try that here.
void refuse_properties(const std::vector<std::string>& extra_words) {
  for (const std::string& word : extra_words) {
    const std::string_view kind = cpa::detail::foreign_format("", word, true);
    if (kind != cpa::detail::properties_are_no_model) continue;
    throw cpa::InvalidArgument(word + ": this is " + std::string(kind));
  }
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "cpa " + std::string(cpa::version));
    app_.require_subcommand(1);
    app_.footer(
        "Examples:\n"
        "  cpa compare three-hops.cpa two-hops.cpa --costs amortised\n"
        "  cpa minimize wlan.drn.xz --hide-all --labels goal -o small.drn\n"
        "  cpa minimize protocol.nm --const N=4 --define 'goal=s=5' --hide-all -o small.drn\n"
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

  int run(std::vector<std::string> words) {
    if (words.empty()) {
      std::cerr << app_.help();
      return exit_error;
    }
    if (words.front() == "help") {
      words.erase(words.begin());
      words.emplace_back("--help");
    }
    try {
      app_.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::ParseError& error) {
      const std::string unknown = error.get_exit_code() == 0 ? "" : unknown_word(app_, words);
      if (!unknown.empty()) throw cpa::InvalidArgument(unknown);
      const auto fault = static_cast<CLI::ExitCodes>(error.get_exit_code());
      if (fault == CLI::ExitCodes::ExtrasError) refuse_properties(app_.remaining(true));
      const bool misplaced =
          fault == CLI::ExitCodes::ExtrasError || fault == CLI::ExitCodes::RequiredError;
      if (misplaced && !app_.get_subcommands().empty())
        throw cpa::InvalidArgument(error.what() + ('\n' + app_.get_subcommands()[0]->get_footer()));
      return app_.exit(error) == 0 ? exit_yes : exit_error;
    }
    Session session(common_);
    try {
      return chosen_(session);
    } catch (const cpa::detail::NegativeCost& error) {
      const bool has_costs =
          app_.get_subcommands().front()->get_option_no_throw("--costs") != nullptr;
      throw cpa::InvalidArgument(
          error.what() + std::string(".\n  ") +
          (has_costs ? "Try --costs ignore, or --relation strong --costs preserve. " : "") +
          "If there are other cost structures, --structures chooses among them.");
    }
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
    add_seconds(command, "--timeout", common_.timeout, false, "Give up after so long");
    command.add_option("--threads", common_.threads,
                       "At most so many; by default one for each core");
    add_view_flags(command);
    add_program_flags(command);
    add_file_flags(command);
    return {command, *arguments};
  }

  static CLI::Option* add_seconds(CLI::App& command, const std::string& flag, double& seconds,
                                  bool zero_too, const std::string& help) {
    const auto take = [=, &seconds](const std::string& text) {
      seconds = seconds_in(flag, text, zero_too);
    };
    return command.add_option_function<std::string>(flag, take, help)->type_name("SECONDS");
  }

  void add_view_flags(CLI::App& command) {
    const std::string group = "What counts (by default: every action, label and cost structure)";
    const auto names = [&](const std::string& flag, std::vector<std::string>& list,
                           const std::string& help) {
      const auto take = [&list](const std::string& text) {
        for (const std::string& name : split_names(text, ',')) list.push_back(name);
      };
      return command.add_option(flag, help)
          ->each(take)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->type_name("A,B")
          ->group(group);
    };
    const auto renaming = [&](const std::string& flag, std::map<std::string, std::string>& map,
                              const std::string& help) {
      command.add_option(flag, help)
          ->each([flag, &map](const std::string& text) { add_renaming(flag, text, map); })
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->type_name("OLD=NEW")
          ->group(group);
    };
    renaming("--rename", common_.rename,
             "Give an action another name, before all else; repeatable");
    renaming("--rename-label", common_.rename_labels, "The same for a state label");
    renaming("--rename-structure", common_.rename_structures, "The same for a cost structure");
    names("--hide", common_.hide, "Make these actions internal, with any arguments or offers");
    command.add_flag("--hide-all", common_.hide_all, "Make every action internal")->group(group);
    CLI::Option* labels = names("--labels", common_.labels, "Keep only these state labels");
    command.add_flag("--no-labels", common_.no_labels, "Keep no state labels")
        ->excludes(labels)
        ->group(group);
    names("--structures", common_.structures, "Keep only these cost structures");
  }

  void add_program_flags(CLI::App& command) {
    const auto add = [&](const std::string& flag, const std::string& form, const std::string& help,
                         const std::function<void(const std::string&)>& take) {
      command.add_option(flag, help)
          ->each(take)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->type_name(form)
          ->group("Programs in the PRISM language");
    };
    add("--const", "N=3,K=2", "Values for the constants that are open; repeatable",
        [this](const std::string& text) {
          for (const std::string& one : split_names(text, ',')) {
            common_.constants.push_back(definition_in("--const", "NAME=VALUE", one));
          }
        });
    add("--define", "NAME=CONDITION", "Add a label, as in 'goal=s=5&r=2'; repeatable",
        [this](const std::string& text) {
          common_.defined_labels.push_back(definition_in("--define", "NAME=CONDITION", text));
        });
    add("--max-states", "N",
        "Refuse a program with more; by default " + std::to_string(cpa::ReadLimits().states),
        [this](const std::string& text) { common_.max_states = count_in("--max-states", text); });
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
    command
        .add_option("--numbers", common_.numbers,
                    "In written DRN, PRISM and UMB files; by default nothing is rounded")
        ->check(one_of({"exact", "double"}))
        ->group(group);
    command.add_flag("--cadp", common_.cadp, "In .aut files the internal action is i")
        ->group(group);
    command
        .add_flag("--numbered-actions", common_.numbered_actions,
                  "In DRN files the actions 0, 1, ... are names, not positions")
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
        ->check(one_of(solvers))
        ->capture_default_str();
  }

  void add_relation_flags(CLI::App& command, bool directed_too) {
    std::vector<std::string> costs{"ignore", "preserve", "cheapest"};
    if (directed_too) costs.insert(costs.end(), {"minor", "stepwise", "amortised", "amortized"});
    command.add_option("--relation", common_.relation, "What may answer a transition")
        ->check(one_of({"strong", "strong-prob", "branching", "weak-div", "weak"}))
        ->capture_default_str();
    command
        .add_option(
            "--costs", common_.costs,
            directed_too
                ? "How costs must compare; minor, stepwise and amortised claim that LEFT is cheaper"
                : "How costs must compare")
        ->check(one_of(costs))
        ->capture_default_str();
    command.add_option("--engine", common_.engine, "reference is the paper's slow algorithm")
        ->check(one_of({"fast", "reference"}))
        ->capture_default_str();
    add_solver_flag(command);
  }

  void add_compare() {
    auto [command, arguments] = add_command<CompareArguments>(
        "compare", "Decide whether two models behave alike, and at what cost",
        "  cpa compare design.cpa specification.cpa --costs ignore\n"
        "  cpa compare three-hops.cpa two-hops.cpa --costs amortised\n"
        "  cpa compare three-hops.cpa two-hops.cpa --costs amortised --factor least --credit any");
    command.add_option("LEFT", arguments.left, "A model file")->required();
    command.add_option("RIGHT", arguments.right, "A model file")->required();
    command.add_option("--certificate", arguments.certificate, "Write a proof of the verdict here")
        ->type_name("FILE");
    command.add_option("--dot", arguments.dot, "Draw the reason for a no here, for Graphviz")
        ->type_name("FILE");
    add_seconds(command, "--explain-for", arguments.explain_for, true,
                "How much longer than the verdict a search for its reason may take; 0 for none")
        ->default_str(CLI::detail::to_string(arguments.explain_for));
    command
        .add_option("--credit", arguments.credit,
                    "For amortised: how much more LEFT may cost; 0 by default")
        ->type_name("NUMBER|any");
    command
        .add_option("--factor", arguments.factor,
                    "For amortised: what multiplies the costs of RIGHT; 1 by default")
        ->type_name("NUMBER|least");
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
        "  cpa minimize wlan.drn.xz --hide-all --labels goal --keep Pmin,Rmax -o small.drn");
    command.add_option("MODEL", arguments.model, "A model file")->required();
    command.alias("minimise");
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
    command.add_option("--keep", arguments.keep, "Choose the coarsest relation that keeps these")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("Pmin,Pmax,Rmin,Rmax")
        ->excludes("--relation", "--costs");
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
    cli::occupy_closed_standard_streams();
    cli::exit_when_gmp_runs_out_of_memory();
    return cli::CommandLine().run({argv + std::min(argc, 1), argv + argc});
  } catch (const cpa::Stopped&) {
    std::cerr << "cpa: " << cli::Watchdog::reason() << '\n';
  } catch (const std::bad_alloc&) {
    std::cerr << "cpa: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "cpa: " << error.what() << '\n';
  }
  return cli::exit_error;
}
