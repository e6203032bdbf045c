#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/bisim/options.hpp>
#include <cpa/io/options.hpp>
#include <cpa/io/pending_files.hpp>
#include <cpa/lp/solver.hpp>
#include <cpa/model/automaton.hpp>
#include <cpa/model/view_options.hpp>
#include <cpa/support/monitor.hpp>

#include "arguments.hpp"
#include "watchdog.hpp"

namespace cli {

using Model = cpa::Automaton<>;
using Json = nlohmann::json;

/// The solver policy that `--solver` names.
struct NamedSolver {
  using Monitored = NamedSolver;
  std::string name;
  [[nodiscard]] cpa::lp::Solution<> solve(const cpa::lp::Problem<>& problem) const;
  [[nodiscard]] cpa::lp::Solution<> solve(const cpa::lp::Problem<>& problem,
                                          cpa::detail::Monitor& monitor) const;
};

/// Work that adds to a result, which is worth having without it.
struct Extra {
  std::string name;  ///< such as "the explanation"
  std::function<void()> add;
};

/// What every command does alike: files, views, options, progress and output.
class Session {
 public:
  explicit Session(const CommonArguments& arguments);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // In files.cpp.
  /// Comes before any work, and throws if the plan would fail or lose a file. Empty names are none.
  void plan(const std::vector<std::string>& inputs, const std::string& output = "",
            const std::vector<std::string>& side_files = {}, bool keep_inputs = false);
  std::vector<Model> read_all(const std::vector<std::string>& paths);
  /// Reads the models, and applies `view()`.
  std::vector<Model> load(const std::vector<std::string>& paths);
  /// The model as a later command with the same options will read it, once `write` has written it.
  Model as_written(const Model& model, const std::string& path);
  std::string read_text(const std::string& path);
  // These only prepare a file. `report` puts them all in place.
  /// For a model that was made from those read.
  void write(const Model& model, const std::string& path);
  /// For the one model that was loaded, which keeps all that its file said of its states.
  void write_loaded(const Model& model, const std::string& path);
  void write_text(std::string_view text, const std::string& path);

  [[nodiscard]] cpa::ViewOptions view();
  /// Of each model that was read, in order.
  [[nodiscard]] const std::vector<cpa::Origin>& origins() const { return origins_; }
  /// Whether `convert` is to draw a picture there.
  [[nodiscard]] bool is_picture(const std::string& path) const;

  [[nodiscard]] const CommonArguments& arguments() const { return arguments_; }
  [[nodiscard]] cpa::Options options();
  /// Gives what `call` does with a `cpa::Control` of this session, and records its statistics.
  auto watch(const auto& call) {
    cpa::Statistics statistics;
    cpa::Control control = options();
    control.statistics = &statistics;
    auto result = call(control);
    record(statistics);
    return result;
  }
  [[nodiscard]] NamedSolver solver() const { return {arguments_.solver}; }

  /// The seconds since the last call.
  double lap();
  void notice(const std::string& message);
  /// Adds to what `--stats` shows.
  void record(const cpa::Statistics& statistics);
  /// Prints a part of the result at once. With `--json` it does nothing.
  void announce(const std::string& text);
  /// For work that has a result even when it is stopped: the process is no longer ended by force.
  void wait_when_stopped();
  /// Runs the extras, which may add to `json`. If time or memory runs out, a notice names those
  /// that are missing, and `json` and the exit `status` stand.
  void add_extras(const std::vector<Extra>& extras, const Json& json, int status);
  /// Puts the files in place and prints the result, as `json` or as the `text` that is not
  /// announced yet. If either fails, all files stay as they were.
  void report(const std::string& text, Json json);

 private:
  std::unique_lock<std::mutex> start_writing(const std::string& path);
  void print(const std::string& text);
  /// Without what concerns the inputs alone.
  cpa::ReadOptions read_options();
  cpa::WriteOptions write_options();
  void write(const Model& model, const std::string& path, const cpa::Origin& origin);
  void show_progress(const std::string& text);
  void clear_progress();

  using Clock = std::chrono::steady_clock;
  const CommonArguments& arguments_;
  cpa::PendingFiles outputs_;  // shared with the watchdog, under its lock
  Watchdog watchdog_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point lap_ = start_;
  cpa::Statistics statistics_;
  std::vector<cpa::Origin> origins_;
  bool progress_shown_ = false;
  bool output_taken_ = false;  // a file goes to standard output
};

/// "1 state", "2 states".
std::string counted(std::size_t count, const std::string& noun, const std::string& plural = "");

/// The numbers of states, transitions and branches.
Json size_json(const Model& model);
std::string size_text(const Model& model);

/// Tells if cost structures of different names are about to be compared.
void notice_pairing(Session& session, const Model& left, const Model& right, cpa::Costs costs);

/// "weak bisimilarity with equal costs", and so on.
std::string describe(const cpa::Options& options);

}  // namespace cli
