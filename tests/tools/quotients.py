"""Storm finds on each quotient of a corpus model the values that the quotient should keep."""

import hashlib
import json
import lzma
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import Harness, Value, initial_values, load

RELATIONS = ("strong", "strong-prob", "weak-div", "weak")
COSTS = ("ignore", "preserve", "cheapest")
VIEWS = (("--hide-all", "--labels", "goal"), ("--labels", "goal"))


def kept_properties(relation: str, costs: str, structures: list[str]) -> Iterator[str]:
    """The step weak does not see divergence, so it keeps only the best case."""
    yield 'Pmax=? [F "goal"]'
    if relation != "weak":
        yield 'Pmin=? [F "goal"]'
    for structure in structures if costs != "ignore" else []:
        yield f'R{{"{structure}"}}min=? [F "goal"]'
        if relation != "weak" and costs == "preserve":
            yield f'R{{"{structure}"}}max=? [F "goal"]'


def read_rows(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text().splitlines()]


def check_model(harness: Harness, path: Path, known: dict[str, Any]) -> None:
    plain = harness.folder / "source.drn"
    plain.write_bytes(lzma.decompress(path.read_bytes()))
    source = load(plain)
    structures = sorted(source.reward_models)
    expected: dict[str, set[Value]] = {
        formula: initial_values(source, formula)
        for formula in kept_properties("strong", "preserve", structures)
    }
    if "max_probability" in known:
        found = expected['Pmax=? [F "goal"]']
        harness.expect(f"PRISM's value of {path.name}", found, {Fraction(known["max_probability"])})
    if "min_cost" in known:
        cost = None if known["min_cost"] == "infinity" else Fraction(known["min_cost"])
        found = expected[f'R{{"{known["structure"]}"}}min=? [F "goal"]']
        harness.expect(f"PRISM's cost of {path.name}", found, {cost})

    solved: dict[tuple[bytes, str], set[Value]] = {}  # many relations give the same file
    for view, extension in zip(VIEWS, ("drn", "umb"), strict=True):
        for relation in RELATIONS:
            for costs in COSTS if structures else COSTS[:1]:
                out = harness.folder / f"quotient.{extension}"
                options = ("--relation", relation, "--costs", costs, *view)
                harness.cpa("minimize", plain, "-o", out, *options)
                digest = hashlib.sha256(out.read_bytes()).digest()
                quotient = load(out)
                for formula in kept_properties(relation, costs, structures):
                    if (digest, formula) not in solved:
                        solved[digest, formula] = initial_values(quotient, formula)
                    what = f"{formula} of {path.name} with {' '.join(options)}"
                    harness.expect(what, solved[digest, formula], expected[formula])


def check_kept_values(harness: Harness, folder: Path, max_states: int) -> None:
    """With all four values kept, on models for which each is known."""
    sys.set_int_max_str_digits(0)
    out = harness.folder / "quotient.drn"
    for known in read_rows(folder / "values.jsonl"):
        model = folder / known.pop("model")
        if harness.cpa("info", model)["states"] > max_states:
            continue
        print(model.name, flush=True)
        harness.cpa("minimize", model, "-o", out, *VIEWS[0], "--keep", ",".join(known))
        quotient = load(out)
        for objective, expected in known.items():
            values = initial_values(quotient, f'{objective}=? [F "goal"]')
            finite = [value for value in values if value is not None]
            greatest = str(max(finite)) if len(finite) == len(values) else "infinity"
            harness.expect(f"{objective} of {model.name}", greatest, expected)


def check(harness: Harness, models: Path, max_states: int) -> None:
    known = {row["model"]: row for row in read_rows(models / "values.jsonl")}
    sizes = {row["model"]: row["states"] for row in read_rows(models / "expected.jsonl")}
    for name in sorted(sizes, key=lambda name: sizes[name]):
        if sizes[name] <= max_states:
            print(name, flush=True)
            check_model(harness, models / name, known.get(name, {}))
