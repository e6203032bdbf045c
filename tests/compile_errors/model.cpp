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
#if defined(MUTABLE_LABELS)
  std::vector<std::string> labels(int);
#elif defined(LABELS_WITHOUT_STATE)
  [[nodiscard]] std::vector<std::string> labels() const;
#elif defined(ONE_STRING)
  [[nodiscard]] std::string labels(int) const;
#elif defined(SINGULAR_LABEL)
  [[nodiscard]] std::vector<std::string> label(int) const;
#elif defined(DATA_MEMBER)
  std::vector<std::string> internal_actions;
#elif defined(MUTABLE_NAME)
  std::string name(int);
#elif defined(PRIVATE_STRUCTURES)
 private:
  [[nodiscard]] std::vector<std::string> structures() const;
#endif
};

void misuse() {
  const auto explored = cpa::explore(Faulty());
}
