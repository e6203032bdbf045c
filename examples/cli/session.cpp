#include "session.hpp"

#include <array>
#include <cstdio>
#include <exception>
#include <iomanip>
#include <iostream>
#include <new>
#include <utility>

#include <unistd.h>

#include <cpa/model/disjoint_union.hpp>

#include "allocation.hpp"

namespace cli {
namespace {

constexpr const char* output_failure = "cannot write to standard output";

std::string one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string missing_from(const std::vector<Extra>& extras, std::size_t first) {
  std::string names = extras[first].name;
  for (std::size_t i = first + 1; i < extras.size(); ++i) names += " and " + extras[i].name;
  return ", so " + names + (first + 1 == extras.size() ? " is missing" : " are missing");
}

}  // namespace

Session::Session(const CommonArguments& arguments)
    : arguments_(arguments), watchdog_(arguments.timeout, [this] { outputs_.discard(); }) {
  before_that_exit([this] { outputs_.discard(); });
}

Session::~Session() {
  before_that_exit({});
  clear_progress();
}

cpa::Options Session::options() {
  cpa::Options options{
      .step = cpa::step_named(arguments_.relation),
      .costs = cpa::costs_named(arguments_.costs),
      .engine = arguments_.engine == "fast" ? cpa::Engine::fast : cpa::Engine::reference,
      .threads = arguments_.threads,
      .stop = watchdog_.token()};
  if (isatty(STDERR_FILENO) != 0) {
    options.progress = [this](const cpa::Progress& progress) {
      show_progress(std::string(progress.phase) + ": " + std::to_string(progress.done));
    };
  }
  return options;
}

double Session::lap() {
  const Clock::time_point previous = std::exchange(lap_, Clock::now());
  return std::chrono::duration<double>(lap_ - previous).count();
}

void Session::notice(const std::string& message) {
  clear_progress();
  std::cerr << "cpa: note: " << message << '\n';
}

void Session::record(const cpa::Statistics& statistics) {
  statistics_.phases.insert(statistics_.phases.end(), statistics.phases.begin(),
                            statistics.phases.end());
  statistics_.lps_solved += statistics.lps_solved;
  statistics_.lps_repaired += statistics.lps_repaired;
}

void Session::announce(const std::string& text) {
  if (!arguments_.json) print(text);
}

void Session::wait_when_stopped() {
  watchdog_.end_with({});
}

void Session::add_extras(const std::vector<Extra>& extras, const Json& json, int status) {
  for (std::size_t next = 0; next < extras.size(); ++next) {
    const std::string missing = missing_from(extras, next);
    watchdog_.end_with([this, missing, status, stream = output_taken_ ? stderr : stdout,
                        result = arguments_.json ? one_line(json) + '\n' : ""] {
      std::fprintf(stderr, "cpa: note: %s%s\n", Watchdog::reason(), missing.c_str());
      try {
        outputs_.commit([&] {
          if (std::fputs(result.c_str(), stream) < 0 || std::fflush(stream) != 0)
            throw cpa::Error(output_failure);
        });
        return status;
      } catch (const std::exception& error) {
        std::fprintf(stderr, "cpa: %s\n", error.what());
        return exit_error;
      }
    });
    try {
      extras[next].add();
    } catch (const cpa::Stopped&) {
      return notice(Watchdog::reason() + missing);
    } catch (const std::bad_alloc&) {
      return notice("out of memory" + missing);
    }
  }
}

void Session::report(const std::string& text, Json json) {
  watchdog_.end_with({});
  clear_progress();
  if (arguments_.stats && arguments_.json) {
    Json& all = json["statistics"] = {{"phases", Json::array()},
                                      {"lps_solved", statistics_.lps_solved},
                                      {"lps_repaired", statistics_.lps_repaired}};
    for (const auto& [name, seconds] : statistics_.phases) {
      all["phases"].push_back({{"name", name}, {"seconds", seconds}});
    }
  } else if (arguments_.stats) {
    for (const auto& [name, seconds] : statistics_.phases) {
      std::cerr << std::fixed << std::setprecision(3) << std::setw(9) << seconds << " s  " << name
                << '\n';
    }
    std::cerr << counted(statistics_.lps_solved, "LP") << " solved, " << statistics_.lps_repaired
              << " with exact repair\n";
  }
  outputs_.commit([&] {
    if (arguments_.json) return print(one_line(json));
    if (!text.empty()) print(text);
  });
}

void Session::print(const std::string& text) {
  clear_progress();
  std::ostream& out = output_taken_ ? std::cerr : std::cout;
  if (!(out << text << '\n').flush()) throw cpa::Error(output_failure);
}

void Session::show_progress(const std::string& text) {
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start_);
  if (seconds.count() == 0) return;
  std::cerr << "\r\033[K" << seconds.count() << " s, " << text << std::flush;
  progress_shown_ = true;
}

void Session::clear_progress() {
  if (std::exchange(progress_shown_, false)) std::cerr << "\r\033[K" << std::flush;
}

std::string counted(std::size_t count, const std::string& noun, const std::string& plural) {
  if (count == 1) return "1 " + noun;
  return std::to_string(count) + ' ' + (plural.empty() ? noun + 's' : plural);
}

Json size_json(const Model& model) {
  return {{"states", model.state_count()},
          {"transitions", model.transition_count()},
          {"branches", model.branch_count()}};
}

std::string size_text(const Model& model) {
  return counted(model.state_count(), "state") + ", " +
         counted(model.transition_count(), "transition") + " and " +
         counted(model.branch_count(), "branch", "branches");
}

void notice_pairing(Session& session, const Model& left, const Model& right, cpa::Costs costs) {
  if (costs == cpa::Costs::ignore || !cpa::pairs_unlike_structures(left, right)) return;
  session.notice("each model has one cost structure, so '" + left.structures().front() +
                 "' is compared with '" + right.structures().front() + "'");
}

std::string describe(const cpa::Options& options) {
  constexpr std::array steps{"strong", "strong probabilistic", "weak", "divergence-sensitive weak",
                             "branching"};
  constexpr std::array costs{
      " bisimilarity with costs ignored",     " bisimilarity with equal costs",
      " bisimilarity with equal least costs", " minor cost bisimilarity",
      " stepwise cost bisimilarity",          " amortised cost bisimilarity"};
  return std::string(steps.at(static_cast<std::size_t>(options.step))) +
         costs.at(static_cast<std::size_t>(options.costs));
}

}  // namespace cli
