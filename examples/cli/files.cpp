#include <algorithm>
#include <optional>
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
          .progress = options().progress};
}

std::vector<Model> Session::read(const std::vector<std::string>& paths,
                                 const cpa::ReadOptions& options,
                                 std::vector<cpa::Origin>* origins) {
  const Clock::time_point start = Clock::now();
  std::vector<Model> models = cpa::read_all({paths.begin(), paths.end()}, options, origins);
  record({{{"reading " + cpa::detail::list_names(paths),
            std::chrono::duration<double>(Clock::now() - start).count()}}});
  return models;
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
  return read(paths, options, &origins_);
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
  return cpa::apply_view(read_all(paths), view());
}

Model Session::load_written(const std::string& path) {
  Model model = std::move(read({path}, read_options(), nullptr).front());
  return cpa::detail::hide_and_select(cpa::detail::rename_own(std::move(model), view()), view());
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
  return cpa::detail::is_stream(path) ? std::unique_lock<std::mutex>() : watchdog_.writing();
}

void Session::write(const Model& model, const std::string& path) {
  const Clock::time_point start = Clock::now();
  const auto writing = start_writing(path);
  cpa::write(model, path,
             {.format = format_flag(arguments_.output_format),
              .cadp = arguments_.cadp,
              .notice = [this](const std::string& text) { notice(text); },
              .stop = watchdog_.token()});
  record({{{"writing " + path, std::chrono::duration<double>(Clock::now() - start).count()}}});
}

void Session::write_text(std::string_view text, const std::string& path) {
  const auto writing = start_writing(path);
  cpa::write_file(path, text);
}

}  // namespace cli
