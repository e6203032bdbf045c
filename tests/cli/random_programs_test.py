"""Random programs must have exactly the states, choices, costs and labels of a plain reading."""

import os
import shlex
from fractions import Fraction

from command import CommandCase
from random_programs import Program


def described(text: str) -> set[tuple[object, ...]]:
    """The lines of a .cpa file that tell how it behaves."""
    facts: set[tuple[object, ...]] = set()
    for words in map(shlex.split, text.splitlines()):
        if words[:1] == ["initial"]:
            facts.add(("initial", words[1]))
        elif words[:1] == ["label"]:
            facts |= {("label", state) for state in words[2:]}
        elif words[2:3] == ["->"]:
            terms, cost = (words[3:-2], words[-1]) if words[-2] == "cost" else (words[3:], "0")
            terms = ["1", *terms] if len(terms) == 1 else terms
            target = frozenset(zip(terms[1::3], map(Fraction, terms[::3]), strict=True))
            facts.add((words[0], words[1], target, Fraction(cost)))
    return facts


def expected(program: Program) -> set[tuple[object, ...]]:
    states = program.states()
    reached = [name for name, state in states.items() if program.initial.value(state)]
    facts: set[tuple[object, ...]] = {("initial", name) for name in reached}
    for name in reached:
        if program.label.value(states[name]):
            facts.add(("label", name))
        for action, target, cost in program.transitions(states[name]):
            facts.add((name, action, target, cost))
            reached += [successor for successor, _ in target if successor not in reached]
    return facts


class RandomProgramsTest(CommandCase):
    def test_state_spaces(self) -> None:
        for seed in range(int(os.environ.get("CPA_PROGRAMS", "60"))):
            program = Program(seed)
            text = "\n".join(program.lines)
            with self.subTest(seed=seed):
                written = self.cpa(0, "convert", "-", "-", feed=text).stdout
                facts = expected(program)
                self.assertEqual(described(written), facts, text)
                count = sum(len(fact) == 4 for fact in facts)
                self.assertEqual(written.count(" -> "), count, text)
