#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <cpa/io.hpp>

#include "session.hpp"

namespace cli {
namespace {

std::optional<cpa::Format> format_flag(const std::string& name) {
  return name.empty() ? std::nullopt : std::optional(cpa::format_named(name));
}

}  // namespace

Model Session::read(const std::string& path) {
  const Clock::time_point start = Clock::now();
  Model model = cpa::read(path, {.format = format_flag(arguments_.input_format),
                                 .cadp = arguments_.cadp,
                                 .drop_deadlock_loops = arguments_.drop_deadlock_loops,
                                 .notice = [this](const std::string& text) { notice(text); },
                                 .stop = watchdog_.token()});
  record({{{"reading " + path, std::chrono::duration<double>(Clock::now() - start).count()}}});
  return model;
}

std::vector<Model> Session::read_all(const std::vector<std::string>& paths) {
  if (std::count(paths.begin(), paths.end(), "-") > 1) {
    throw cpa::InvalidArgument("only one model can come from standard input");
  }
  std::vector<Model> models;
  models.reserve(paths.size());
  for (const std::string& path : paths) models.push_back(read(path));
  return models;
}

std::string Session::read_text(const std::string& path) {
  return cpa::read_file(path);
}

void Session::require_writable_format(const std::string& path) const {
  cpa::detail::output_format(path, {.format = format_flag(arguments_.output_format)});
}

void Session::write(const Model& model, const std::string& path) {
  const Clock::time_point start = Clock::now();
  const auto writing = watchdog_.writing();
  output_taken_ = output_taken_ || path == "-" || path == "/dev/stdout";
  cpa::write(model, path,
             {.format = format_flag(arguments_.output_format),
              .cadp = arguments_.cadp,
              .notice = [this](const std::string& text) { notice(text); },
              .stop = watchdog_.token()});
  record({{{"writing " + path, std::chrono::duration<double>(Clock::now() - start).count()}}});
}

void Session::write_text(std::string_view text, const std::string& path) {
  const auto writing = watchdog_.writing();
  output_taken_ = output_taken_ || path == "-" || path == "/dev/stdout";
  cpa::write_file(path, text);
}

}  // namespace cli
