"""Our reading of the corpus programs is strongly bisimilar to Storm's exact export, with costs."""

import json
from pathlib import Path

import stormpy  # type: ignore
import stormpy.io  # type: ignore
from harness import Harness


def export(program: Path, constants: str, path: Path) -> None:
    parsed = stormpy.parse_prism_program(program)
    if constants:
        parsed = stormpy.instantiate_constants(parsed, constants)[0]
    options = stormpy.BuilderOptions()
    options.set_build_all_labels()
    options.set_build_all_reward_models()
    options.set_build_choice_labels(True)
    stormpy.io.export_to_drn(stormpy.build_model[stormpy.Rational](parsed, options=options), path)


def check(harness: Harness, folder: Path, max_states: int) -> None:
    for row in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
        if row["states"] > max_states:
            continue
        program, constants = folder / row["model"], row["constants"]
        exported = harness.folder / f"{program.stem}-{row['states']}.drn"
        export(program, constants, exported)
        harness.expect_same(program, exported, *(["--const", constants] if constants else []))
        exported.unlink()
