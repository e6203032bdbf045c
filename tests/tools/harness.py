"""Runs cpa and Storm, and counts checks."""

import json
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy  # type: ignore
import stormpy.io  # type: ignore

Model = Any  # stormpy has no type information
Value = Fraction | None  # None is an infinite cost


@dataclass
class Harness:
    command: Path
    folder: Path
    checks: int = 0
    failures: int = 0

    def cpa(self, *arguments: str | Path) -> dict[str, Any]:
        """The command's JSON result. A "no" is a result too."""
        done = subprocess.run(
            [self.command, *arguments, "--json"], capture_output=True, text=True, check=False
        )
        if done.returncode not in (0, 1):
            raise RuntimeError(f"cpa {' '.join(map(str, arguments))} failed: {done.stderr}")
        result: dict[str, Any] = json.loads(done.stdout)
        return result

    def expect(self, what: str, found: object, expected: object) -> None:
        self.checks += 1
        if found != expected:
            self.failures += 1
            print(f"FAILED: {what}: found {found}, expected {expected}", flush=True)

    def expect_same(self, left: Path, right: Path, *options: str) -> None:
        result = self.cpa("compare", left, right, "--relation", "strong", *options)
        self.expect(f"{left.name} equals {right.name}", result["related"], True)


def load(path: Path, exact: bool = True) -> Model:
    """Storm's reading of a DRN or UMB file, with the names of actions."""
    if path.suffix == ".umb":
        options = stormpy.io.UmbImportOptions()
        options.build_choice_labeling = True
        options.build_state_valuations = False
        types = stormpy.io.UmbImportValueType
        options.value_type = types.RATIONAL if exact else types.DOUBLE
        return stormpy.build_model_from_umb(path, options=options)
    options = stormpy.io.DirectEncodingParserOptions()
    options.build_choice_labeling = True
    return stormpy.build_model_from_drn[stormpy.Rational if exact else float](path, options=options)


def initial_values(model: Model, formula: str) -> set[Value]:
    """The exact values of a property in the initial states."""
    result = stormpy.model_checking(model, stormpy.parse_property(formula))
    values = (result.get_value(state) for state in model.initial_states)
    return {None if stormpy.numbers.is_infinity(v) else Fraction(str(v)) for v in values}
