#pragma once

#include <concepts>
#include <iterator>
#include <string>
#include <type_traits>

// A `Model` may leave out some members. One that is nearly right would pass for left out, and
// labels or costs that are ignored give wrong verdicts. So a near miss stops the compiler.

namespace cpa::detail {

template <class Range>
concept Strings = requires(Range& range) {
  std::end(range);
  requires std::constructible_from<std::string, decltype(*std::begin(range))>;
};

/// A name that `Source` has too is ambiguous in a class derived from both, whatever it names there.
struct OptionalMemberNames {
  int structures, internal_actions, external_actions, labels;
};
template <class Source>
struct WithMemberNames : Source, OptionalMemberNames {};
template <class Source>
struct WithoutSource : OptionalMemberNames {};
template <class Source>
using NameProbe = std::conditional_t<std::is_final_v<Source> || std::is_union_v<Source>,
                                     WithoutSource<Source>, WithMemberNames<Source>>;

// Only a macro can ask about a member by its name. A final class allows no probe, so there the
// member must be public to be seen.
#define CPA_REQUIRE_MEMBER(member, near, parameter, argument)                           \
  if constexpr (requires { fixed.member(argument); }) {                                 \
    static_assert(Strings<decltype(fixed.member(argument))>,                            \
                  "a model's " #member "(" parameter ") must give a range of strings"); \
  } else {                                                                              \
    static_assert(                                                                      \
        requires { &NameProbe<Source>::member; } && !requires { &Source::member; } &&   \
            !requires { source.member(); } && !requires { source.member(own_state); },  \
        "a model's " #member " must be a public function " #member "(" parameter        \
        ") const, or it would be ignored");                                             \
    static_assert(                                                                      \
        !requires { source.near(); } && !requires { source.near(own_state); },          \
        "a model's " #near " must be spelt " #member "(" parameter                      \
        ") const, or it would be ignored");                                             \
  }

/// Never called: naming it is enough for the compiler to check it.
template <class Source, class State>
constexpr auto require_no_near_miss([[maybe_unused]] Source& source,
                                    [[maybe_unused]] State& own_state) {
  [[maybe_unused]] const Source& fixed = source;
  [[maybe_unused]] const State& state = own_state;
  CPA_REQUIRE_MEMBER(structures, structure, "", )
  CPA_REQUIRE_MEMBER(internal_actions, internal_action, "", )
  CPA_REQUIRE_MEMBER(external_actions, external_action, "", )
  CPA_REQUIRE_MEMBER(labels, label, "State", state)

  // Many a model has a name of its own, which is no attempt at naming its states.
  constexpr bool own_name =
      requires { std::string(source.name); } || requires { std::string(source.name()); };
  if constexpr (requires { fixed.name(state); }) {
    static_assert(std::constructible_from<std::string, decltype(fixed.name(state))>,
                  "a model's name(State) must give a string");
  } else {
    static_assert(
        !requires { source.name(own_state); } && (own_name || !requires { &Source::name; }),
        "a model's name must be a public function name(State) const, or it would be ignored");
    static_assert(
        !requires { source.names(own_state); } && !requires { source.state_name(own_state); },
        "a model's names or state_name must be spelt name(State) const, or it would be ignored");
  }
}

#undef CPA_REQUIRE_MEMBER

}  // namespace cpa::detail
