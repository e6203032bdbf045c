"""Random PRISM programs, each with its state space by a plain reading of the language.

Text and meaning are made side by side, so nothing here parses, folds or indexes anything.
"""

import itertools
import math
import operator
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

State = dict[str, int]
Changes = list[tuple[Fraction, State]]
Choice = tuple[str, Changes]  # "" is the unnamed action
ACTIONS = ("a", "b", "c")
# Loosest first.
CASES, IMPLIES, IFF, OR, AND, NOT, EQUAL, ORDER, SUM, PRODUCT, POWER, MINUS, ATOM = range(13)


@dataclass
class Expression:
    text: str
    level: int
    value: Callable[[State], Any]

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


@dataclass
class Process:
    text: str
    alphabet: set[str]
    choices: Callable[[State], list[Choice]]


def infix(a: Expression, symbol: str, b: Expression, level: int, apply: Any) -> Expression:
    left, right = (level + 1, level) if level in (IMPLIES, POWER) else (level, level + 1)
    text = f"{a.at(left)} {symbol} {b.at(right)}"
    return Expression(text, level, lambda s: apply(a.value(s), b.value(s)))


def call(name: str, apply: Any, *arguments: Expression) -> Expression:
    text = f"{name}({', '.join(a.text for a in arguments)})"
    return Expression(text, ATOM, lambda s: apply(*(a.value(s) for a in arguments)))


def literal(value: int) -> Expression:
    return Expression(str(value), MINUS if value < 0 else ATOM, lambda _: value)


def cases(test: Expression, yes: Expression, no: Expression) -> Expression:
    text = f"{test.at(IMPLIES)} ? {yes.at(IMPLIES)} : {no.text}"
    return Expression(text, CASES, lambda s: (yes if test.value(s) else no).value(s))


def divided(a: Expression, b: Expression) -> Expression:
    return infix(a, "/", b, PRODUCT, lambda x, y: Fraction(x) / y)


def parallel(left: Process, symbol: str, right: Process, together: set[str]) -> Process:
    def choices(state: State) -> list[Choice]:
        ours, theirs = left.choices(state), right.choices(state)
        return [choice for choice in ours + theirs if choice[0] not in together] + [
            (a, [(p * q, x | y) for p, x in one for q, y in other])
            for a, one in ours
            for b, other in theirs
            if a == b and a in together
        ]

    return Process(f"({left.text} {symbol} {right.text})", left.alphabet | right.alphabet, choices)


def relabelled(process: Process, suffix: str, image: dict[str, str]) -> Process:
    return Process(
        process.text + suffix,
        {image.get(a, a) for a in process.alphabet} - {""},
        lambda s: [(image.get(a, a), changes) for a, changes in process.choices(s)],
    )


class Program:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.is_chain = self.random.random() < 0.3
        self.ranges = {}
        for name in "wxyz":
            low = self.random.randint(-2, 1)
            self.ranges[name] = range(low, low + self.random.randint(2, 4))
        self.lines = ["dtmc" if self.is_chain else "mdp"]
        self.system = self.composed([self.module(names) for names in ("w", "xy", "z")])
        self.initial = infix(self.condition(3), "|", self.corner(), OR, operator.or_)
        self.label = self.condition(3)
        self.rewards = [(a, self.condition(1), self.real(2)) for a in (None, None, "", "a", "b")]
        self.lines += [
            f"system {self.system.text} endsystem",
            f"init {self.initial.text} endinit",
            f'label "l" = {self.label.text};',
            'rewards "r"',
            *(f"{'' if a is None else f'[{a}]'} {g.text} : {v.text};" for a, g, v in self.rewards),
            "endrewards",
        ]

    def variable(self, name: str = "") -> Expression:
        name = name or self.random.choice(list(self.ranges))
        return Expression(name, ATOM, lambda s: s[name])

    def corner(self) -> Expression:
        text = " & ".join(f"{name}={values[0]}" for name, values in self.ranges.items())
        return Expression(text, AND, lambda s: all(s[n] == v[0] for n, v in self.ranges.items()))

    def integer(self, depth: int) -> Expression:
        if depth == 0 or self.random.random() < 0.3:
            return self.random.choice([self.variable(), literal(self.random.randint(-2, 3))])
        a, b = self.integer(depth - 1), self.integer(depth - 1)
        rounding = [("floor", math.floor), ("ceil", math.ceil)]
        rounding.append(("round", lambda x: math.floor(x + Fraction(1, 2))))
        return self.random.choice(
            [
                self.arithmetic(a, b),
                self.arithmetic(a, b),
                Expression("-" + a.at(ATOM), MINUS, lambda s: -a.value(s)),
                call("mod", operator.mod, a, call("max", max, b, literal(1))),
                infix(a, "^", literal(2), POWER, operator.pow),
                call(*self.random.choice(rounding), self.real(depth - 1)),
                cases(self.condition(depth - 1), a, b),
            ]
        )

    def arithmetic(self, a: Expression, b: Expression) -> Expression:
        return self.random.choice(
            [
                infix(a, "+", b, SUM, operator.add),
                infix(a, "-", b, SUM, operator.sub),
                infix(a, "*", b, PRODUCT, operator.mul),
                call("min", min, a, b),
                call("max", max, a, b),
            ]
        )

    def real(self, depth: int) -> Expression:
        a = self.integer(depth)
        if depth == 0:
            return divided(a, literal(self.random.choice([2, 3, -2])))
        b = self.real(depth - 1)
        is_zero = infix(b, "=", literal(0), EQUAL, operator.eq)
        return self.random.choice([self.arithmetic(a, b), cases(is_zero, a, divided(a, b))])

    def condition(self, depth: int) -> Expression:
        if depth == 0 or self.random.random() < 0.3:
            a = self.random.choice([self.integer, self.integer, self.real])(depth)
            symbol, level, apply = self.random.choice(
                [
                    ("=", EQUAL, operator.eq),
                    ("!=", EQUAL, operator.ne),
                    ("<", ORDER, operator.lt),
                    ("<=", ORDER, operator.le),
                    (">", ORDER, operator.gt),
                    (">=", ORDER, operator.ge),
                ]
            )
            return infix(a, symbol, self.integer(0), level, apply)
        a, b = self.condition(depth - 1), self.condition(depth - 1)
        return self.random.choice(
            [
                infix(a, "&", b, AND, operator.and_),
                infix(a, "|", b, OR, operator.or_),
                infix(a, "=>", b, IMPLIES, operator.le),
                infix(a, "<=>", b, IFF, operator.eq),
                infix(a, "!=", b, EQUAL, operator.ne),
                Expression("!" + a.at(NOT), NOT, lambda s: not a.value(s)),
            ]
        )

    def update(self, names: str) -> dict[str, Expression]:
        update = {}
        for name in self.random.sample(names, self.random.randint(0, len(names))):
            values = self.ranges[name]
            offset = call("mod", operator.mod, self.integer(2), literal(len(values)))
            update[name] = infix(literal(values[0]), "+", offset, SUM, operator.add)
        return update

    def module(self, names: str) -> Process:
        commands = []
        self.lines.append(f"module m_{names}")
        self.lines += [f"{n} : [{self.ranges[n][0]}..{self.ranges[n][-1]}];" for n in names]
        # The first module has every action, so that all are known.
        for action in [
            *(ACTIONS if names == "w" else ()),
            *self.random.choices(["", *ACTIONS], k=4),
        ]:
            guard = self.condition(self.random.randint(0, 2))
            p = divided(call("mod", operator.mod, self.integer(1), literal(4)), literal(3))
            weights = self.random.choice(
                [[literal(1)], [p, infix(literal(1), "-", p, SUM, operator.sub)]]
            )
            updates = [(weight, self.update(names)) for weight in weights]
            commands.append((action, guard, updates))
            texts = [
                f"{weight.text} : "
                + (" & ".join(f"({n}'={e.text})" for n, e in update.items()) or "true")
                for weight, update in updates
            ]
            self.lines.append(f"[{action}] {guard.text} -> {' + '.join(texts)};")
        self.lines.append("endmodule")
        return Process(
            f"m_{names}",
            {action for action, _, _ in commands} - {""},
            lambda s: [
                (action, [(p.value(s), {n: e.value(s) for n, e in u.items()}) for p, u in updates])
                for action, guard, updates in commands
                if guard.value(s)
            ],
        )

    def composed(self, processes: list[Process]) -> Process:
        while len(processes) > 1:
            self.random.shuffle(processes)
            left, right = processes.pop(), processes.pop()
            a, b = self.random.sample(ACTIONS, 2)
            left = self.random.choice(
                [
                    left,
                    relabelled(left, f" / {{{a}}}", {a: ""}),
                    relabelled(left, f" {{{a}<-{b}}}", {a: b}),
                    relabelled(left, f" {{{a}<-{b}, {b}<-{a}}}", {a: b, b: a}),
                ]
            )
            shared = left.alphabet & right.alphabet
            symbol, together = self.random.choice(
                [("||", shared), ("|||", set()), (f"|[{a},{b}]|", {a, b})]
            )
            processes.append(parallel(left, symbol, right, together))
        return processes[0]

    def reward(self, state: State, action: str | None) -> Fraction:
        values = (v.value(state) for a, g, v in self.rewards if a == action and g.value(state))
        return sum(values, Fraction(0))

    def transitions(
        self, state: State
    ) -> set[tuple[str, frozenset[tuple[str, Fraction]], Fraction]]:
        choices = [(a, c, self.reward(state, a)) for a, c in self.system.choices(state)]
        if not choices:
            choices = [("", [(Fraction(1), {})], Fraction(0))]
        if self.is_chain:
            actions = {action for action, _, _ in choices}
            changes = [(Fraction(p) / len(choices), x) for _, c, _ in choices for p, x in c]
            mean = sum(reward for _, _, reward in choices) / len(choices)
            choices = [(actions.pop() if len(actions) == 1 else "", changes, mean)]
        result = set()
        for action, changes, reward in choices:
            target: Counter[str] = Counter()
            for probability, change in changes:
                target[name_of(state | change)] += probability
            cost = reward + self.reward(state, None)
            result.add((action or "tau", frozenset((+target).items()), cost))
        return result

    def states(self) -> dict[str, State]:
        valuations = itertools.product(*self.ranges.values())
        return {name_of(s): s for s in (dict(zip(self.ranges, v, strict=True)) for v in valuations)}


def name_of(state: State) -> str:
    return "(" + ",".join(f"{name}={value}" for name, value in state.items()) + ")"
