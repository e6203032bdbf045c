"""Generated models, as .cpa text, in any size."""

import math
from collections.abc import Callable, Iterator

Lines = Iterator[str]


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


GROWING: dict[str, Callable[[int], Lines]] = {
    "channel": channel,
    "chain": chain,
    "fan": fan,
    "cycle": cycle,
    "exits": lambda states: exits(states // 2),
    "queues": lambda states: queues(math.isqrt(states)),
}
