#pragma once

// Breadth-first search of a program's states. Runs of waiting states are expanded on any thread,
// and the caller's thread records them strictly in order. So the result, and which error is
// reported, are those of a plain search whatever the threads.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <deque>
#include <future>
#include <memory>
#include <stop_token>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/explore/recorder.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail::language {

class Explorer {
 public:
  /// `recorder` has the initial states.
  Explorer(const Program& program, Recorder& recorder, Monitor& monitor, std::stop_token stop)
      : program_(program),
        recorder_(recorder),
        monitor_(monitor),
        stop_(std::move(stop)),
        helper_limit_(std::min(monitor.threads(), most_threads) - 1) {}

  void run() {
    while (waiting() > 0 || !jobs_.empty()) {
      while (busy_helpers() < helper_limit_ && has_room() && waiting() >= least_share) {
        Job& job = start_job();
        job.helper = std::async(std::launch::async | std::launch::deferred,
                                [this, lane = job.lane.get()] { lane->advance(stop_); });
      }
      if (!jobs_.empty() && (!jobs_.front().is_busy() || waiting() == 0 || !has_room())) {
        finish_job();
      } else {
        start_job().lane->advance(stop_);
      }
    }
  }

 private:
  static constexpr unsigned most_threads = 4;  // more would wait for the recorder
  static constexpr Index least_share = 512;    // states, or else starting a thread does not pay

  struct Job {
    std::unique_ptr<Lane> lane;
    std::future<void> helper{};  // after the lane, since it waits for its thread as it goes

    [[nodiscard]] bool is_busy() const {
      return helper.valid() &&
             helper.wait_for(std::chrono::seconds(0)) == std::future_status::timeout;
    }
  };

  [[nodiscard]] Index waiting() const { return recorder_.states().size() - next_; }
  [[nodiscard]] bool has_room() const { return jobs_.size() < 2 * helper_limit_ + 2; }
  [[nodiscard]] unsigned busy_helpers() const {
    return static_cast<unsigned>(
        std::count_if(jobs_.begin(), jobs_.end(), [](const Job& job) { return job.is_busy(); }));
  }

  /// So many states that a lane is likely to expand them in one go.
  [[nodiscard]] Index run_length() const {
    const TransitionTable& table = recorder_.data().table;
    const std::size_t branches = table.all_branches.size() / (table.state_count() + 1) + 2;
    return static_cast<Index>(
        Lane::branches_at_a_time(program_.variables.packing().width()) / branches + 1);
  }

  Job& start_job() {
    if (idle_.empty()) idle_.push_back(std::make_unique<Lane>(program_, recorder_.state_limit()));
    Job& job = jobs_.emplace_back(Job{std::move(idle_.back())});
    idle_.pop_back();
    const Index share = std::max(waiting() / (helper_limit_ + 1), least_share);
    const Index count = std::min({waiting(), share, run_length()});
    job.lane->load(recorder_.states()[next_], count);
    next_ += count;
    return job;
  }

  void finish_job() {
    Job& job = jobs_.front();
    if (job.helper.valid()) job.helper.get();
    while (true) {
      recorder_.record(*job.lane);
      monitor_.tick(recorder_.data().table.state_count());
      if (job.lane->is_done()) break;
      job.lane->advance(stop_);
    }
    idle_.push_back(std::move(job.lane));
    jobs_.pop_front();
  }

  const Program& program_;
  Recorder& recorder_;
  Monitor& monitor_;
  std::stop_token stop_;
  unsigned helper_limit_;
  StateId next_ = 0;  // the first state that is in no job
  std::vector<std::unique_ptr<Lane>> idle_;
  std::deque<Job> jobs_;  // in the order of their states
};

}  // namespace cpa::detail::language
