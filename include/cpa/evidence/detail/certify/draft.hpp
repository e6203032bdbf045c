#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/evidence/detail/checker/verdict.hpp>

namespace cpa::detail {

template <class Value>
Value found(std::optional<Value> value) {
  if (!value) throw SolverError("the engines contradict each other");
  return std::move(*value);
}

inline std::vector<Index> block_numbers(const Partition& partition) {
  std::vector<Index> numbers;
  for (const StateId state : ids_below(partition.state_count())) {
    numbers.push_back(partition.block_of(state));
  }
  return numbers;
}

/// A proof that is being written. The engines run on the very quotient that the checker will build,
/// so what they find needs no translation.
template <Scalar Number>
class Draft {
 public:
  Draft(checker::View whole, Step step, proof::Proof heading, const Context<Number>& its_context)
      : proof(std::move(heading)),
        view(std::move(whole)),
        rules(checker::rules_of(view.model, step, proof, its_context.monitor)),
        context(its_context) {
    look();
  }
  /// Another proof with the same merges. The same cost structures must count.
  Draft(const Draft& other, Step step, Costs costs, std::optional<Index> structure = {})
      : proof{costs, structure, other.proof.merges},
        view(other.view),
        rules(checker::rules_of(view.model, step, proof, other.context.monitor)),
        context(other.context),
        system(other.system),
        initial(other.initial) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() = default;

  void merge_strongly() {
    const Partition strong =
        bisimilarity(observe(system), Step::strong, Costs::preserve, context).partition;
    if (strong.block_count() < strong.state_count()) merge({.blocks = block_numbers(strong)});
  }

  void merge_cycles() {
    Components cycles = end_components(
        {system.table, [&](StateId, TransitionId step) { return system.is_free_internal(step); }});
    if (cycles.count == system.table.state_count()) return;
    merge({.step = Step::weak, .cycles = std::move(cycles.of)});
  }

  void merge(proof::Merge states) {
    view = checker::merged(view, proof.merges.emplace_back(std::move(states)), rules);
    look();
  }

  proof::Proof proof;
  checker::View view;
  const checker::Rules rules;
  Context<Number> context;
  System<Number> system;  // the view, with the costs that count
  InitialSets<Number> initial;

 private:
  void look() {
    system = project(system_of(view.model), rules.structures);
    initial = {view.left_initial, view.right_initial};
  }
};

/// The two models as the proofs about one relation start from them, each form made once.
template <Scalar Number>
class Reductions {
 public:
  Reductions(const DisjointUnion<Number>& both, const Options& options,
             const Context<Number>& context)
      : whole(checker::whole_view(both, options.step)),
        merges_(is_weak(options.step) || options.step == Step::branching ||
                !is_equivalence(options.costs)),
        context_(context) {}

  /// They are merged strongly under the costs that count, unless that is all there is to decide.
  const Draft<Number>& operator()(Costs costs, std::optional<Index> structure = {}) {
    if (whole.model.structures().size() == 1) structure.reset();
    const proof::Proof heading{costs == Costs::ignore ? costs : Costs::preserve, structure};
    const auto [entry, is_new] =
        drafts_.try_emplace({heading.costs, structure}, whole, Step::strong, heading, context_);
    if (is_new && merges_) entry->second.merge_strongly();
    return entry->second;
  }

  const checker::View whole;

 private:
  bool merges_;
  Context<Number> context_;
  std::map<std::pair<Costs, std::optional<Index>>, Draft<Number>> drafts_;
};

}  // namespace cpa::detail
