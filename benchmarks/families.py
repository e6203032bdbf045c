"""Generated models, as .cpa text, in any size."""

import math
import random
from collections.abc import Callable, Iterator

Lines = Iterator[str]
Step = tuple[str, str, str]


def channel(hops: int, cost: int = 4) -> Lines:
    yield "idle send -> 0 cost 1"
    for hop in range(hops):
        yield f"{hop} tau -> 1/2 {hop + 1} + 1/2 {hop} cost {cost}"
    yield f"{hops} receive -> idle cost 1"


def chain(length: int) -> Lines:
    for link in range(length):
        yield f"{link} a -> {link + 1}"


def fan(width: int) -> Lines:
    """Two equal states that each lead to every link of a chain."""
    for hub in ("left", "right"):
        yield f"initial {hub}"
        for link in range(width):
            yield f"{hub} a -> {link}"
    yield from chain(width)


def cycle(length: int) -> Lines:
    """One internal cycle whose steps may fail, with a different way out at each state."""
    for place in range(length):
        yield f"c{place} tau -> 1/2 c{(place + 1) % length} + 1/2 c{place}"
        yield f"c{place} leave -> {place}"
    yield from chain(length)


def exits(length: int) -> Lines:
    """An internal chain whose steps may fail, with a different way out at each state."""
    for place in range(length):
        yield f"c{place} tau -> 1/2 c{place + 1} + 1/2 c{place} cost 1"
        yield f"c{place} leave -> {place}"
    yield from chain(length)


def grid(side: int) -> Lines:
    """A walk towards the far corner, where each step may slip back."""
    last = side - 1
    for x in range(side):
        for y in range(side):
            slip = f"1/10 {max(x - 1, 0)}.{y} + 1/10 {x}.{max(y - 1, 0)}"
            if x < last:
                yield f"{x}.{y} tau -> 4/5 {x + 1}.{y} + {slip} cost 1"
            if y < last:
                yield f"{x}.{y} tau -> 4/5 {x}.{y + 1} + {slip} cost 1"


def queues(capacity: int) -> Lines:
    """Two queues in a row, with a lossy internal link between them."""
    yield "costs time"
    yield f"label goal {capacity}.{capacity}"
    for first in range(capacity + 1):
        for second in range(capacity + 1):
            here = f"{first}.{second}"
            if first < capacity:
                yield f"{here} arrive -> {first + 1}.{second} cost 1"
            if first > 0 and second < capacity:
                passed, lost = f"{first - 1}.{second + 1}", f"{first - 1}.{second}"
                yield f"{here} tau -> 9/10 {passed} + 1/10 {lost} cost 1"
            if second > 0:
                yield f"{here} depart -> {first}.{second - 1} cost 1"


def internal_chain(length: int) -> Lines:
    for link in range(length):
        yield f"{link} tau -> 1/2 {link + 1} + 1/2 {link}"
    yield f"{length} a -> end"


def internal_cycle(length: int) -> Lines:
    for place in range(length):
        yield f"{place} tau -> {(place + 1) % length}"
    yield "0 a -> end"


def own_exits(length: int) -> Lines:
    """An internal chain with another action at each link."""
    for link in range(length):
        yield f"{link} tau -> {link + 1}"
        yield f"{link} a{link} -> end"


def visible_way_on(length: int) -> Lines:
    """A chain whose links can be taken in silence or not, which differ only one at a time."""
    for link in range(length):
        yield f"{link} tau -> {link + 1}"
        yield f"{link} a -> {link + 1}"


def gamble(stake: int) -> Lines:
    """A walk between two ends, with a choice of bets."""
    yield f"label won {stake}"
    for purse in range(1, stake):
        for bet in range(1, min(2, purse, stake - purse) + 1):
            yield f"{purse} tau -> 2/5 {purse + bet} + 3/5 {purse - bet}"


def random_lts(draws: random.Random) -> Iterator[Step]:
    """Every state is reachable, and most steps are internal."""
    states = draws.randint(2, 60)
    actions = ["a", "b", *["tau"] * draws.randint(1, 12)]
    for state in range(1, states):
        yield str(draws.randrange(max(0, state - 3), state)), draws.choice(actions), str(state)
    for _ in range(draws.randrange(states)):
        source = draws.randrange(states)
        yield str(source), draws.choice(actions), str((source + draws.randint(-3, 5)) % states)


LONG: dict[str, Callable[[int], Lines]] = {
    "internal chain": internal_chain,
    "internal cycle": internal_cycle,
    "own exits": own_exits,
    "visible way on": visible_way_on,
    "gamble": gamble,
}
GROWING: dict[str, Callable[[int], Lines]] = {
    "channel": channel,
    "chain": chain,
    "fan": fan,
    "cycle": cycle,
    "exits": lambda states: exits(states // 2),
    "queues": lambda states: queues(math.isqrt(states)),
}
