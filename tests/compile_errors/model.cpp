#include <string>
#include <vector>

#include <cpa/model/explore.hpp>

// A model with one fault, which a macro chooses.
struct Faulty {
#if defined(NO_ORDER)
  struct State {};
#elif !defined(NO_STATE)
  using State = int;
#endif
#ifndef NO_START
  [[nodiscard]] std::vector<int> initial_states() const;
#endif
#ifdef MUTABLE_TRANSITIONS
  std::vector<cpa::ModelTransition<int>> transitions(int);
#else
  [[nodiscard]] std::vector<cpa::ModelTransition<int>> transitions(int) const;
#endif
};

void misuse() {
  const auto explored = cpa::explore(Faulty());
}
