// Real certificates and their models are altered, a field at a time. Whatever the checker still
// accepts must be true by the reference engine.

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <cpa/evidence/json.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

using Json = nlohmann::json;

/// By key of the format: the values that stand below it.
void list_fields(Json& json, const std::string& key,
                 std::map<std::string, std::vector<Json*>>& fields) {
  fields[key].push_back(&json);
  if (!json.is_structured()) return;
  for (auto item = json.begin(); item != json.end(); ++item) {
    list_fields(*item, json.is_object() ? item.key() : key, fields);
  }
}

void alter_field(Json& field, const std::string& key, Random& random) {
  if (key == "relation") {
    field = random.pick<std::string>({"strong", "strong-prob", "weak", "branching"});
  } else if (key == "costs" && field.is_string()) {
    field = random.pick<std::string>({"ignore", "preserve", "cheapest", "minor", "stepwise"});
  } else if (field.is_boolean()) {
    field = !field.get<bool>();
  } else if (field.is_number()) {
    field = random.one_in(8) ? 4294967295U : random.below(field.get<std::size_t>() + 4);
  } else if (field.is_string()) {
    const Rational old = parse_rational(field.get<std::string>());
    field = to_string(
        random.pick<Rational>({0, -old, old + 1, old / 2, old * 2, old - Rational(1, 1000)}));
  } else if (!field.empty()) {
    const auto item = std::next(field.begin(), random.below(field.size()));
    if (field.is_array() && random.one_in(3)) {
      field.push_back(Json(*item));
    } else {
      field.erase(item);
    }
  }
}

/// Each key is as likely as any other to be changed, and is noted. Nothing if the form is broken,
/// or if `branching` has got costs for which it is not defined.
std::optional<Certificate> altered(Json json, Random& random, std::set<std::string>& keys) {
  std::map<std::string, std::vector<Json*>> fields;
  list_fields(json, "", fields);
  fields.erase("format");
  const auto& [key, values] = *std::next(fields.begin(), random.below(fields.size()));
  keys.insert(key);
  alter_field(*random.pick(values), key, random);
  try {
    Certificate claim = parse_certificate(json.dump());
    const bool suits_branching = claim.costs == Costs::ignore || claim.costs == Costs::preserve;
    if (claim.step == Step::branching && !suits_branching) return std::nullopt;
    return claim;
  } catch (const ParseError&) {
    return std::nullopt;
  }
}

/// One change that mostly keeps the numbering, so that the proofs nearly fit.
Sketch nudged(Sketch sketch, Random& random) {
  if (sketch.transitions.empty()) return sketch;
  Sketch::Transition& changed = sketch.transitions[random.below(sketch.transitions.size())];
  if (random.one_in(2) && !changed.costs.empty()) {
    changed.costs[random.below(changed.costs.size())] = random.between(0, 4);
  } else if (random.one_in(3)) {
    changed.action = random.pick<std::string>({"a", "b", "tau"});
  } else {
    changed.target[0].target = random.below(sketch.state_count);
  }
  return sketch;
}

struct Tally {
  std::set<std::string> keys;
  int false_claims = 0;
  int accepted = 0;
};

Tally require_only_true_claims(const std::vector<Options>& all, int count) {
  Tally tally;
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch first = Sketch::draw(random, 4, false).edited(random);
    const Sketch second = random.one_in(2) ? first.edited(random) : nudged(first, random);
    const Options& options = random.pick(all);
    const auto left = first.build();
    const Json honest = Json::parse(to_json(certify_forcing(
        any_shortcut(random), left, second.build(), options, is_equivalence(options.costs))));
    for (const Sketch& other : {second, nudged(second, random), first}) {
      const auto right = other.build();
      std::map<std::string, bool> related;
      for (int attempt = 0; attempt < 8; ++attempt) {
        const auto claim =
            attempt == 0 ? parse_certificate(honest.dump()) : altered(honest, random, tally.keys);
        if (!claim || (claim->step == Step::weak_div && claim->costs == Costs::minor)) continue;
        const Options asked{claim->step, claim->costs, Engine::reference};
        const auto [known, is_new] = related.try_emplace(name_of(asked));
        if (is_new) known->second = compare(left, right, asked).related;
        tally.false_claims += known->second != claim->related ? 1 : 0;
        const Validity validity = check(*claim, left, right);
        if (!validity.valid) continue;
        ++tally.accepted;
        CAPTURE(seed, attempt);
        REQUIRE(claim->related == known->second);
        if (!validity.minimal || !is_equivalence(asked.costs)) continue;
        REQUIRE(minimize(right, asked).quotient.state_count() ==
                reachable_part(right).state_count());
      }
    }
  }
  return tally;
}

}  // namespace

TEST_CASE("no altered certificate proves a false claim") {
  const Tally tally = require_only_true_claims(with_divergence(relations()), rounds(300));
  CAPTURE(tally.false_claims, tally.accepted, tally.keys.size());
  CHECK(covered(tally.false_claims > 1000 && tally.accepted > 500 && tally.keys.size() > 40));
}

TEST_CASE("no altered certificate of branching does") {
  const Tally tally = require_only_true_claims(with_branching(), rounds(200));
  CAPTURE(tally.false_claims, tally.accepted, tally.keys);
  CHECK(covered(tally.false_claims > 500 && tally.accepted > 300 && tally.keys.contains("merges") &&
                tally.keys.contains("minimal")));
}

TEST_CASE("no altered certificate proves a false credit or factor") {
  std::set<std::string> keys;
  int accepted = 0;
  for (int seed = 0; seed < rounds(150); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 3, false);
    const Sketch second = repriced(sketch, random);
    const auto left = sketch.build();
    const Json honest = Json::parse(to_json(certify_amortised(
        left, second.build(), any_allowance(random), {.step = static_cast<Step>(seed % 4)})));
    for (const auto& right : {second.build(), repriced(second, random).build()}) {
      for (int attempt = 0; attempt < 10; ++attempt) {
        const auto claim =
            attempt == 0 ? parse_certificate(honest.dump()) : altered(honest, random, keys);
        if (!claim || claim->costs != Costs::amortised || !claim->allowance) continue;
        const Validity validity = check(*claim, left, right);
        if (validity.excesses.empty()) continue;
        ++accepted;
        CAPTURE(seed, attempt);
        const auto truth =
            compare_amortised(left, right, {claim->allowance->credit, claim->allowance->factor},
                              {.step = claim->step, .engine = Engine::reference});
        REQUIRE(claim->related == truth.related);
        for (std::size_t i = 0; i < truth.structures.size(); ++i) {
          REQUIRE(to_string(validity.excesses[i]) == to_string(truth.structures[i]));
        }
      }
    }
  }
  CHECK(covered(accepted > 200 && keys.contains("rungs") && keys.contains("needed_below")));
}

TEST_CASE("no altered order proves a false no") {
  int excluded = 0;
  std::set<std::string> keys;
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 4, false).edited(random);
    const Options options{Step::weak, seed % 2 == 0 ? Costs::minor : Costs::stepwise,
                          Engine::reference};
    const auto right = sketch.build();
    const Sketch dearer = repriced(sketch, random);
    const Certificate honest = certify_forcing(
        seed % 4 < 2 ? detail::Shortcut::pair_bounds : detail::Shortcut::pair_values,
        dearer.build(), right, options);
    if (honest.related || honest.with_costs.empty() || honest.with_costs[0].orders.empty())
      continue;
    REQUIRE(objection(honest, dearer.build(), right) == "none");
    for (int attempt = 0; attempt < 6; ++attempt) {
      const auto left = repriced(dearer, random).build();
      const auto claim = attempt < 3 ? honest : altered(Json::parse(to_json(honest)), random, keys);
      if (!claim || claim->related || name_of({claim->step, claim->costs}) != name_of(options))
        continue;
      if (!check(*claim, left, right).valid) continue;
      CAPTURE(seed, attempt);
      REQUIRE_FALSE(compare(left, right, options).related);
    }
    ++excluded;
  }
  CHECK(covered(excluded > 20));
}

TEST_CASE("no altered trace parts two related states") {
  // A wrong split need not change a verdict, so here every split is looked at.
  namespace checker = detail::checker;
  std::set<std::string> keys;
  int accepted = 0;
  int rejected = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = Sketch::draw(random, 6, false).edited(random);
    Options options{random.one_in(4) ? Step::strong_prob : Step::weak,
                    random.pick(equivalences()).costs};
    const auto model = reachable_part(sketch.build());
    const DefaultSolver solver;
    detail::Monitor monitor;
    using detail::Shortcut;
    monitor.shortcuts.set(random.one_in(3) ? Shortcut::value_bounds : any_shortcut(random),
                          detail::Shortcuts::Mode::forced);
    const detail::Context<Rational> context(solver, monitor);
    const auto view_of = [](const Automaton<>& one) {
      detail::Monitor unwatched;
      return checker::right_part(checker::whole_view(disjoint_union(one, one), Step::weak),
                                 unwatched);
    };
    const detail::Draft<Rational> draft(view_of(model), options.step, {options.costs}, context);
    detail::EquivalenceProver<Rational> prover(draft, options.step, options.costs, {},
                                               detail::Purpose::trace);
    prover.need_all();
    const Json honest =
        Json::parse(to_json(Certificate{.without_costs = std::move(prover).finish()}));

    options.engine = Engine::reference;
    for (const auto& other : {model, reachable_part(nudged(sketch, random).build())}) {
      const std::vector<StateId> truth = minimize(other, options).state_map;
      for (int attempt = 0; attempt < 12; ++attempt) {
        const auto claim =
            attempt == 0 ? parse_certificate(honest.dump()) : altered(honest, random, keys);
        if (!claim || claim->without_costs.costs != options.costs) continue;
        try {
          checker::CheckedProof proof(view_of(other), options.step, claim->without_costs, monitor);
          proof.separate();
          std::map<StateId, detail::Index> block_of_class;
          for (const StateId state : other.states()) {
            const auto block = proof.classes[proof.view.image[other.state_count() + state]];
            CAPTURE(seed, attempt);
            REQUIRE(block_of_class.try_emplace(truth[state], block).first->second == block);
          }
          ++accepted;
        } catch (const checker::Rejected&) {
          ++rejected;
        }
      }
    }
  }
  CAPTURE(accepted, rejected, keys);
  CHECK(covered(accepted > 1000 && rejected > 500 && keys.contains("most") &&
                keys.contains("refusing")));
}

}  // namespace cpa::test
