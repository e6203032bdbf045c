#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/bisim/options.hpp>
#include <cpa/lp/solver.hpp>
#include <cpa/model/automaton.hpp>

#include "arguments.hpp"
#include "watchdog.hpp"

namespace cli {

using Model = cpa::Automaton<>;
using Json = nlohmann::json;

/// The solver policy that `--solver` names.
struct NamedSolver {
  std::string name;
  [[nodiscard]] cpa::lp::Solution<> solve(const cpa::lp::Problem<>& problem) const;
};

/// What every command does alike: files, views, options, progress and output.
class Session {
 public:
  explicit Session(const CommonArguments& arguments);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // In files.cpp.
  Model read(const std::string& path);
  std::vector<Model> read_all(const std::vector<std::string>& paths);
  std::string read_text(const std::string& path);
  void write(const Model& model, const std::string& path);
  void write_text(std::string_view text, const std::string& path);
  /// Throws now if writing a model there is sure to be refused later.
  void require_writable_format(const std::string& path) const;

  // In views.cpp. A name that none of the models has is an error.
  void hide_actions(std::vector<Model>& models) const;
  void select_labels_and_structures(std::vector<Model>& models);
  /// Reads the models and does both.
  std::vector<Model> load(const std::vector<std::string>& paths);

  [[nodiscard]] const CommonArguments& arguments() const { return arguments_; }
  [[nodiscard]] cpa::Options options();
  [[nodiscard]] NamedSolver solver() const { return {arguments_.solver}; }

  /// The seconds since the last call.
  double lap();
  void notice(const std::string& message);
  /// Adds to what `--stats` shows.
  void record(const cpa::Statistics& statistics);
  /// Prints the result, as `text` or as `json`.
  void report(const std::string& text, Json json);

 private:
  void show_progress(const std::string& text);
  void clear_progress();

  using Clock = std::chrono::steady_clock;
  const CommonArguments& arguments_;
  Watchdog watchdog_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point lap_ = start_;
  cpa::Statistics statistics_;
  bool progress_shown_ = false;
  bool output_taken_ = false;  // a file went to standard output
};

/// "1 state", "2 states".
std::string counted(std::size_t count, const std::string& noun, const std::string& plural = "");

/// The numbers of states, transitions and branches.
Json size_json(const Model& model);
std::string size_text(const Model& model);

/// "weak bisimilarity with equal costs", and so on.
std::string describe(const cpa::Options& options);

}  // namespace cli
