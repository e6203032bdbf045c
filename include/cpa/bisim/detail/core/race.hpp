#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <list>
#include <optional>
#include <utility>

#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Tasks that take turns, so that each gets the same work. This is fair queueing (Demers, Keshav
/// and Shenker, SIGCOMM 1989): a task whose next turn will be long waits for it.
class Race {
 public:
  /// Gives a guess at the work of the next turn, or nothing if the task has ended. It may enter
  /// others.
  using Turn = std::function<std::optional<Work>()>;

  explicit Race(Monitor& monitor) : monitor_(monitor) {}

  /// The task may spend its `head_start` before it has to share.
  void enter(Work head_start, Turn turn) {
    tasks_.push_back({std::move(turn), now_ - static_cast<Time>(head_start)});
  }

  void forfeit_head_starts() {
    for (Task& task : tasks_) task.clock = std::max(task.clock, now_);
  }

  /// Some task must be left.
  void take_turn() {
    const auto task = std::min_element(
        tasks_.begin(), tasks_.end(),
        [](const Task& a, const Task& b) { return a.clock + a.guess / 2 < b.clock + b.guess / 2; });
    now_ = std::max(now_, task->clock);
    const Work start = monitor_.work();
    const std::optional<Work> guess = task->turn();
    task->clock += static_cast<Time>(monitor_.work() - start);
    task->guess = static_cast<Time>(guess.value_or(0));
    if (!guess) tasks_.erase(task);
  }

 private:
  using Time = std::int64_t;
  struct Task {
    Turn turn;
    Time clock;
    Time guess = 0;
  };

  Monitor& monitor_;
  std::list<Task> tasks_;
  Time now_ = 0;
};

}  // namespace cpa::detail
