"""Storm and umbi load what cpa writes, and cpa loads what they write."""

import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import stormpy  # type: ignore
import stormpy.io  # type: ignore
import umbi.ats  # type: ignore
import umbi.umb  # type: ignore
from harness import Harness, initial_values, load

ROOT = Path(__file__).resolve().parents[2]

# Has thirds, a deadlock, two structures, unnamed choices, and names that need care.
DECISIONS = """
costs time Energy
label goal done
label "x > 2" risky
start safe -> 1/3 done + 2/3 start cost 1 0.1
start rush -> risky cost 0 7
risky tau -> 0.9999999999999 done + 1e-13 lost cost 1/3 0
done tau -> done
"""
CHAIN = """
costs time
label goal done
initial start
initial late
start go -> 1/3 done + 2/3 start cost 1
late tau -> start cost 123456789012345678901234567890
done tau -> done
"""
TIME = 'R{"time"}min=? [F "goal"]'


def check_written(harness: Harness, name: str, text: str, times: set[Fraction]) -> None:
    source = harness.folder / f"{name}.cpa"
    source.write_text(text)
    for extension in ("drn", "drn.gz", "drn.xz", "umb"):
        ours = source.with_suffix(f".{extension}")
        harness.cpa("convert", source, ours)
        info = harness.cpa("info", ours)
        counts = (info["states"], info["transitions"], info["branches"])
        rounded = load(ours, exact=False)
        found = (rounded.nr_states, rounded.nr_choices, rounded.nr_transitions)
        harness.expect(f"Storm's counts of {ours.name}", found, counts)
        model = load(ours)
        harness.expect(f"Storm's time in {ours.name}", initial_values(model, TIME), times)
        back = harness.folder / f"{ours.name}-storm.drn"
        stormpy.io.export_to_drn(model, back)
        harness.expect_same(source, back, "--drop-deadlock-loops")
        if text != CHAIN:  # stormpy exports UMB only from doubles, which lose the long number
            export_to_umb(rounded, back.with_suffix(".umb"))
            harness.expect_same(source, back.with_suffix(".umb"), "--drop-deadlock-loops")
    ats = umbi.ats.read(ours, strict=True)
    found = (ats.num_states, ats.num_choices, ats.num_branches)
    harness.expect(f"umbi's counts of {ours.name}", found, counts)
    back = harness.folder / f"{name}-umbi.umb"
    umbi.umb.write(umbi.umb.read(ours), back)  # umbi.ats keeps only one label and one reward
    harness.expect_same(source, back, "--drop-deadlock-loops")


def export_to_umb(model: object, path: Path) -> None:
    options = stormpy.io.UmbExportOptions()
    options.allow_choice_labeling_as_actions = True
    stormpy.io.export_to_umb(model, path, options=options)


def check_storms_exports(harness: Harness) -> None:
    """Storm's rounded exports of a PRISM program stand for its exact export."""
    program = stormpy.parse_prism_program(ROOT / "examples/models/lossy-link.nm")
    options = stormpy.BuilderOptions(build_full=True)
    options.set_build_choice_labels(True)
    exact = harness.folder / "link-exact.drn"
    stormpy.io.export_to_drn(stormpy.build_model[stormpy.Rational](program, options=options), exact)
    rounded = stormpy.build_model(program, options=options)
    for name in ("link.drn", "link.drn.gz", "link.drn.xz", "link.umb"):
        export = export_to_umb if name.endswith(".umb") else stormpy.io.export_to_drn
        export(rounded, harness.folder / name)
        harness.expect_same(exact, harness.folder / name)


def check_values_on_exports(harness: Harness) -> None:
    """Storm finds on an export what it would on the program, also where states alone are asked."""
    program = ROOT / "tests/compatibility/models/relay.pm"
    expected = {
        'P=? [F "deadlock"]': Fraction(1, 3),
        'R{"time"}=? [I=1]': Fraction(10, 3),
        'R{"time"}=? [C<=2]': Fraction(26, 3),
        'R{"energy"}=? [F "done" | "deadlock"]': Fraction(3),
    }
    for extension in ("drn", "umb"):
        export = harness.folder / f"relay.{extension}"
        for numbers in ("exact", "double"):
            harness.cpa("convert", program, export, "--numbers", numbers)
            model = load(export, exact=numbers == "exact")
            for formula, value in expected.items():
                found = {v and v.limit_denominator(10**6) for v in initial_values(model, formula)}
                harness.expect(f"{formula} on {export.name}, {numbers}", found, {value})


def check_umbis_model(harness: Harness) -> None:
    ats = umbi.ats.ExplicitAts()
    ats.time = umbi.ats.TimeType.DISCRETE
    ats.num_players = 1
    ats.num_choice_actions = 2
    ats.choice_action_to_name = ["toss", "stay"]
    start, end = ats.add_state(), ats.add_state()
    ats.set_initial_states([start])
    for state, row in ((start, {start: 0.06, end: 0.94}), (end, {end: 1.0})):
        choice = ats.add_state_choice(state=state)
        choice.action = state
        for target, probability in row.items():
            choice.add_branch(target=target, prob=probability)
    umbi.ats.write(ats, harness.folder / "toss.umb")
    (harness.folder / "toss.cpa").write_text("a toss -> 3/50 a + 47/50 b\nb stay -> b")
    harness.expect_same(harness.folder / "toss.cpa", harness.folder / "toss.umb")


def check_recipe(harness: Harness) -> None:
    """Runs the shell block of the manual's recipe, and compares with the block after it."""
    manual = (ROOT / "docs/formats.md").read_text()
    blocks = re.search(r"```sh\n(.*?)```.*?```text\n(.*?)```", manual, re.DOTALL)
    if blocks is None:
        raise RuntimeError("docs/formats.md has no recipe")
    (harness.folder / "examples").symlink_to(ROOT / "examples")
    prelude = 'cpa() { "$CPA" "$@" >&2; }; python3() { "$PYTHON" "$@"; }\n'
    output = subprocess.check_output(
        ["sh", "-ec", prelude + blocks[1]],
        cwd=harness.folder,
        env={"CPA": str(harness.command), "PYTHON": sys.executable},
        text=True,
    )
    harness.expect("the recipe's output", output, blocks[2])


def check(harness: Harness) -> None:
    check_written(harness, "decisions", DECISIONS, {Fraction(3)})
    check_written(harness, "chain", CHAIN, {Fraction(3), Fraction(123456789012345678901234567893)})
    check_storms_exports(harness)
    check_values_on_exports(harness)
    check_umbis_model(harness)
    check_recipe(harness)
