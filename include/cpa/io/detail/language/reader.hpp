#pragma once

// Reading a program in the PRISM language: syntax/ parses it, compile/ checks it and turns its
// expressions into terms/, and explore/ builds the reachable states.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/compiler.hpp>
#include <cpa/io/detail/language/explore/explorer.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>
#include <cpa/io/options.hpp>

namespace cpa::detail::language {

/// Throws `ParseError`, whose messages call the text `name`.
inline std::unique_ptr<const Program> compile(const std::string& name, std::string text,
                                              Settings& settings, const ReadOptions& options) {
  Monitor monitor({options.stop});
  monitor.begin("reading the program");
  const Notice notice = notice_about(name, options.notice);
  if (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
  auto program = std::make_unique<Program>(name, std::move(text));
  program->sources.located([&] {
    const ProgramSyntax syntax = Parser(program->sources.file()).program();
    Compiler(syntax, *program, settings, notice, monitor).run();
  });
  return program;
}

/// State ids must not run out within one expansion.
inline std::size_t state_limit(const ReadOptions& options) {
  return std::min<std::size_t>(options.limits.states, no_state - (1U << 26U));
}

inline void give_notices(const Recorder& recorder, const Notice& notice, bool has_loops) {
  if (const std::string rounded = recorder.roundings().notice(); !rounded.empty()) notice(rounded);
  if (const std::size_t count = recorder.deadlocks().size(); count > 0 && has_loops) {
    notice(std::to_string(count) + (count == 1 ? " deadlock gets" : " deadlocks each get") +
           " a self-loop, as in PRISM");
  }
  if (recorder.has_lost_rewards()) {
    notice("the rewards of deadlocks are left out, since only transitions have costs");
  }
  if (recorder.has_mixed_actions()) {
    notice("where a state's commands name different actions, its choice is read as unnamed");
  }
}

/// The reachable states, breadth first.
inline Automaton<Rational> build(const Program& program, const ReadOptions& options) {
  Monitor monitor({options.stop, options.progress}, options.threads);
  monitor.begin("exploring states");
  Recorder recorder(program, state_limit(options), !options.drop_deadlock_loops);
  AutomatonData<Rational>& data = recorder.data();
  program.sources.located([&] {
    const std::vector<PackedWord> initial = initial_states(program, state_limit(options), monitor);
    for (std::size_t i = 0; i < initial.size(); i += program.variables.packing().width()) {
      monitor.tick();
      data.initial.push_back(Distribution<Rational>::dirac(recorder.states().intern(&initial[i])));
    }
    Explorer(program, recorder, monitor, options.stop).run();
  });
  give_notices(recorder, notice_about(program.sources.name(), options.notice),
               !options.drop_deadlock_loops);
  if (options.origin != nullptr) {
    *options.origin = {Format::program};
    if (!options.drop_deadlock_loops) options.origin->deadlock_loops = recorder.deadlocks();
    options.origin->deadlocks = recorder.deadlocks();
    options.origin->state_rewards = recorder.take_state_rewards();
  }
  data.state_names = StateNames(Valuations{program.variables, recorder.states().release()});
  return Access::make<Automaton<Rational>>(std::move(data));
}

}  // namespace cpa::detail::language
