#include <algorithm>
#include <csignal>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io.hpp>

#include "session.hpp"

namespace cli {
namespace {

std::optional<cpa::Format> format_flag(const std::string& name) {
  return name.empty() ? std::nullopt : std::optional(cpa::format_named(name));
}

/// Nothing for a stream whose name and options do not tell.
std::optional<cpa::Format> format_for(const CommonArguments& arguments, const std::string& path) {
  return arguments.output_format.empty() ? cpa::format_of(path)
                                         : format_flag(arguments.output_format);
}

/// The label counts only where an option names it, other than as the new name of another.
bool names_deadlock(const CommonArguments& arguments) {
  const auto& renamed = arguments.rename_labels;
  const auto is_it = [](const std::string& name) { return name == "deadlock"; };
  return renamed.contains("deadlock") ||
         (std::any_of(arguments.labels.begin(), arguments.labels.end(), is_it) &&
          std::none_of(renamed.begin(), renamed.end(),
                       [&](auto& pair) { return is_it(pair.second); }));
}

}  // namespace

void Session::plan(const std::vector<std::string>& inputs, const std::string& output,
                   const std::vector<std::string>& side_files, bool keep_inputs) {
  cpa::check_files(
      {.inputs = {inputs.begin(), inputs.end()},
       .output = output,
       .output_format = output.empty() ? std::nullopt : format_flag(arguments_.output_format),
       .side_files = {side_files.begin(), side_files.end()},
       .keep_inputs = keep_inputs});
  const auto is_output = [](auto& path) { return path == "-" || path == "/dev/stdout"; };
  output_taken_ = is_output(output) || std::any_of(side_files.begin(), side_files.end(), is_output);
  if (output.empty() && !arguments_.output_format.empty() && arguments_.output_format != "dot") {
    notice("--output-format has no effect, since no model is written");
  }
  if (output.empty() && !arguments_.numbers.empty())
    notice("--numbers has no effect, since no model is written");
}

cpa::ReadOptions Session::read_options() {
  const std::vector<std::string>& hidden = arguments_.hide;
  const bool i_is_settled = arguments_.hide_all || arguments_.rename.contains("i") ||
                            std::find(hidden.begin(), hidden.end(), "i") != hidden.end();
  const auto hear = [this, i_is_settled](const std::string& text) {
    if (!i_is_settled || !text.ends_with(cpa::detail::visible_i_notice)) notice(text);
  };
  return {.cadp = arguments_.cadp,
          .drop_deadlock_loops = arguments_.drop_deadlock_loops,
          .notice = hear,
          .stop = watchdog_.token(),
          .numbered_actions = arguments_.numbered_actions,
          .threads = arguments_.threads,
          .progress = options().progress,
          .deadlock_label = names_deadlock(arguments_)};
}

std::vector<Model> Session::read_all(const std::vector<std::string>& paths) {
  if (std::count(paths.begin(), paths.end(), "-") > 1) {
    throw cpa::InvalidArgument("only one model can come from standard input");
  }
  cpa::ReadOptions options = read_options();
  options.format = format_flag(arguments_.input_format);
  options.limits.states = arguments_.max_states.value_or(options.limits.states);
  options.constants = arguments_.constants;
  options.defined_labels = arguments_.defined_labels;
  const Clock::time_point start = Clock::now();
  std::vector<Model> models = cpa::read_all({paths.begin(), paths.end()}, options, &origins_);
  record({{{"reading " + cpa::detail::list_names(paths),
            std::chrono::duration<double>(Clock::now() - start).count()}}});
  for (cpa::Origin& origin : origins_) {
    for (auto& structure : origin.state_rewards.structures) {
      const auto renamed = arguments_.rename_structures.find(structure.name);
      if (renamed != arguments_.rename_structures.end()) structure.name = renamed->second;
    }
  }
  return models;
}

cpa::ViewOptions Session::view() {
  cpa::ViewOptions view{.rename = arguments_.rename,
                        .rename_labels = arguments_.rename_labels,
                        .rename_structures = arguments_.rename_structures,
                        .hide = arguments_.hide,
                        .hide_all = arguments_.hide_all,
                        .notice = [this](const std::string& text) { notice(text); }};
  if (arguments_.no_labels || !arguments_.labels.empty()) view.labels = arguments_.labels;
  if (!arguments_.structures.empty()) view.structures = arguments_.structures;
  return view;
}

std::vector<Model> Session::load(const std::vector<std::string>& paths) {
  std::vector<Model> models = cpa::apply_view(read_all(paths), view());
  // Many programs leave their goals to the properties.
  const auto shows_nothing = [&](const Model& model) {
    return model.labels().empty() && (model.structures().empty() || arguments_.costs == "ignore");
  };
  const auto is_program = [](const cpa::Origin& one) { return one.format == cpa::Format::program; };
  if (arguments_.hide_all && !arguments_.no_labels &&
      std::all_of(models.begin(), models.end(), shows_nothing) &&
      std::any_of(origins_.begin(), origins_.end(), is_program)) {
    notice("--hide-all leaves nothing to observe; add a label, as in --define 'goal=s=5'");
  }
  return models;
}

Model Session::as_written(const Model& model, const std::string& path) {
  cpa::WriteOptions options = write_options();
  options.format = format_for(arguments_, path);
  std::stringstream file;
  cpa::write(model, file, options);
  Model copy = cpa::read(file, read_options(), path);
  return cpa::detail::hide_and_select(cpa::detail::rename_own(std::move(copy), view()), view());
}

std::string Session::read_text(const std::string& path) {
  return cpa::read_file(path);
}

bool Session::is_picture(const std::string& path) const {
  if (!arguments_.output_format.empty()) return arguments_.output_format == "dot";
  return cpa::detail::lower_case(cpa::detail::without_compression(path).string()).ends_with(".dot");
}

/// A pipe may block for ever, and leaves no half-written file behind, so it gets no lock.
std::unique_lock<std::mutex> Session::start_writing(const std::string& path) {
  if (cpa::detail::is_stream(path)) return {};
  // From now on a broken pipe is an error like any other, after which the prepared files are
  // removed.
  std::signal(SIGPIPE, SIG_IGN);
  return watchdog_.writing();
}

cpa::WriteOptions Session::write_options() {
  cpa::WriteOptions options{.format = format_flag(arguments_.output_format),
                            .cadp = arguments_.cadp,
                            .stop = watchdog_.token()};
  if (!arguments_.numbers.empty())
    options.numbers = arguments_.numbers == "exact" ? cpa::Numbers::exact : cpa::Numbers::doubles;
  return options;
}

void Session::write(const Model& model, const std::string& path) {
  cpa::Origin derived;
  for (const cpa::Origin& origin : origins_) {
    for (const auto& structure : origin.state_rewards.structures)
      derived.state_rewards.structures.push_back({structure.name});
  }
  write(model, path, derived);
  const std::optional<cpa::Format> format = format_for(arguments_, path);
  const bool labels_are_chosen =
      arguments_.no_labels || !arguments_.labels.empty() || names_deadlock(arguments_);
  if (format && format != cpa::Format::cpa && format != cpa::Format::aut && !labels_are_chosen &&
      std::any_of(origins_.begin(), origins_.end(),
                  [](auto& one) { return !one.deadlocks.empty(); })) {
    notice(path +
           ": the label 'deadlock' need not mean what it did, since --labels does not name it");
  }
}

void Session::write_loaded(const Model& model, const std::string& path) {
  write(model, path, origins_.front());
}

void Session::write(const Model& model, const std::string& path, const cpa::Origin& origin) {
  const Clock::time_point start = Clock::now();
  cpa::WriteOptions options = write_options();
  options.notice = [this](const std::string& text) { notice(text); };
  options.origin = &origin;
  const auto writing = start_writing(path);
  cpa::write(model, path, outputs_, options);
  record({{{"writing " + path, std::chrono::duration<double>(Clock::now() - start).count()}}});
}

void Session::write_text(std::string_view text, const std::string& path) {
  const auto writing = start_writing(path);
  cpa::write_file(path, text, outputs_);
}

}  // namespace cli
