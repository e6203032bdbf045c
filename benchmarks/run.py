#!/usr/bin/env python3
"""Measures cpa beside the peers that are installed, and prints the tables of the manual."""

import argparse
import importlib.util
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from budgets import Budgets
from measure import Argument, Run, figure, heading, row, run, summary, worst_and_mean
from plot import save_plot
from reductions import Reductions
from workload import View, Workload

HERE = Path(__file__).resolve().parent
LARGE = 60_000


def relation_flags(relation: str) -> list[str]:
    step, costs = relation.split("/")
    return ["--relation", step, "--costs", costs]


def ratio(over: float | None, under: float | None) -> float | None:
    return over / under if over and under else None


def deciding(result: Run | None) -> float | None:
    """The seconds of a run, less those for files and for explaining a no."""
    if result is None:
        return None
    phases = result.json()["statistics"]["phases"]
    return float(
        sum(p["seconds"] for p in phases if not re.match("reading|writing|expl", p["name"]))
    )


class Benchmarks:
    def __init__(self, work: Workload, limit: float, plot: Path | None, other: Path | None) -> None:
        self.work = work
        self.limit = limit
        self.plot = plot
        self.other = other

    def cpa(self, *arguments: Argument) -> Run | None:
        return run([self.work.command, *arguments, "--json", "--stats"], self.limit)

    def minimize(self, view: View, relation: str, *more: Argument) -> Run | None:
        result = self.cpa("minimize", view.drn, *view.flags, *relation_flags(relation), *more)
        if result and relation in view.expected:
            least, most = view.expected[relation]
            if not least <= result.json()["classes"] <= most:
                raise RuntimeError(f"{view.title}, {relation}: {result.output}")
        return result

    def mcrl2(self) -> None:
        if shutil.which("ltspbisim") is None:
            print("\nmCRL2 is missing: ltspbisim is not on the PATH.")
            return
        heading(
            "Strong, against mCRL2",
            "Model",
            "Classes",
            "Whole run, s",
            "mCRL2",
            "Minimising, s",
            "mCRL2",
            "MB",
            "mCRL2",
        )
        out = self.work.scratch / "out.aut"
        titles, whole, alone, memory = [], [], [], []
        for view in self.work.between(LARGE):
            aut = self.work.as_aut(view)
            ours = self.cpa("minimize", aut, "-o", out, *relation_flags("strong/ignore"))
            theirs = run(["ltspbisim", "-epbisim", "--timings", aut, out], self.limit)
            if not ours or not theirs:
                row(view.title, "out of time")
                continue
            classes = ours.json()["classes"]
            if classes != int(re.findall(r"\d+", out.read_text().partition("\n")[0])[-1]):
                raise RuntimeError(f"{view.title}: mCRL2's quotient has another size")
            our_part = ours.json()["seconds"]["minimize"]
            their_part = float(re.findall(r"\(grv\): ([\d.]+)", theirs.errors)[0])
            row(
                view.title,
                classes,
                ours.seconds,
                theirs.seconds,
                our_part,
                their_part,
                ours.megabytes,
                theirs.megabytes,
            )
            titles.append(view.title)
            whole.append(theirs.seconds / ours.seconds)
            alone.append(their_part / our_part)
            memory.append(theirs.megabytes / ours.megabytes)
        summary("mCRL2's whole run over ours", whole)
        summary("Its minimisation over ours", alone)
        summary("Its memory over ours", memory)
        if self.plot:
            save_plot(
                self.plot,
                dict(zip(titles, zip(whole, alone, strict=True), strict=True)),
            )

    def storm(self) -> None:
        if importlib.util.find_spec("stormpy") is None:
            print("\nStorm is missing: stormpy is not installed.")
            return
        heading(
            "Strong, against Storm",
            "Model",
            "Classes",
            "Minimising, s",
            "Storm",
            "Its classes",
            "Storm exact",
            "Its classes",
        )
        ratios: dict[str, list[float]] = {"double": [], "exact": []}
        for view in self.work.between(LARGE):
            if not (ours := self.minimize(view, "strong/ignore")):
                continue
            visible = "goal" if view.hidden else "actions"
            seconds = ours.json()["seconds"]["minimize"]
            cells: list[float | int | str] = []
            for numbers, measured in ratios.items():
                theirs = run(
                    [sys.executable, HERE / "storm.py", view.drn, numbers, visible], self.limit
                )
                if theirs is None:
                    cells += ["out of time", "-"]
                    continue
                classes, their_seconds = theirs.output.split()[-2:]
                cells += [float(their_seconds), int(classes)]
                measured.append(float(their_seconds) / seconds)
            row(view.title, ours.json()["classes"], seconds, *cells)
        for numbers, measured in ratios.items():
            summary(f"Storm's minimisation ({numbers}) over ours, where it finished", measured)

    def baseline(self) -> None:
        if self.other is None:
            print("\nNo other build to compare with: --baseline is not given.")
            return
        heading("Against another build", "Model", "Relation", "This one, s", "The other, s")
        for relation in ("strong/preserve", "strong-prob/preserve", "weak/preserve"):
            ratios = {}
            for view in self.work.between(LARGE):
                job: list[Argument] = ["minimize", view.drn, *view.flags, *relation_flags(relation)]
                ours, theirs = (
                    run([cpa, *job], self.limit) for cpa in (self.work.command, self.other)
                )
                if ours and theirs:
                    row(view.title, relation, ours.seconds, theirs.seconds)
                    ratios[view.title] = ours.seconds / theirs.seconds
                else:
                    row(view.title, relation, "out of time")
            worst_and_mean(f"{relation}, this build over the other", ratios)

    def reference(self) -> None:
        heading(
            "Weak, against the paper's algorithm",
            "Model",
            "States",
            "Fast, s",
            "Reference, s",
            "Ratio",
        )
        for view in sorted(self.work.between(0, 5000), key=lambda view: view.states):
            fast, slow = (
                deciding(self.minimize(view, "weak/ignore", "--engine", engine))
                for engine in ("fast", "reference")
            )
            if slow is None:
                bound = f"over {figure(ratio(self.limit, fast))}"
                row(view.title, view.states, fast, f"over {self.limit:g}", bound)
            else:
                row(view.title, view.states, fast, slow, ratio(slow, fast))

    def exactness(self) -> None:
        program = self.work.command.with_name("cpa-number-types")
        heading(
            "Exact against double", "Model", "Relation", "Exact, s", "Double, s", "Same classes"
        )
        ratios = []
        for view in self.work.between(LARGE, 400_000):
            model = self.work.convert(view.drn, "view.drn", view.flags)
            for step in ("strong", "weak"):
                if (result := run([program, model, step, "preserve"], self.limit)) is None:
                    row(view.title, step, "out of time")
                    continue
                classes, exact, rounded_classes, rounded = result.output.split()
                row(
                    view.title,
                    step,
                    float(exact),
                    float(rounded),
                    "yes" if classes == rounded_classes else "no",
                )
                ratios.append(float(exact) / float(rounded))
        summary("Exact over double", ratios)

    def certificates(self) -> None:
        heading(
            "Certificates of weak quotients",
            "Model",
            "Costs",
            "kB",
            "Minimising, s",
            "Certifying, s",
            "Checking, s",
        )
        proof, quotient = self.work.scratch / "proof.json", self.work.scratch / "quotient.cpa"
        ratios = []
        for view in self.work.between(20_000, 100_000):
            costs = "preserve" if view.structure else "ignore"
            result = self.minimize(view, f"weak/{costs}", "-o", quotient, "--certificate", proof)
            if result is None:
                row(view.title, costs, "out of time")
                continue
            phases = {p["name"]: p["seconds"] for p in result.json()["statistics"]["phases"]}
            seconds = result.json()["seconds"]["minimize"]
            row(
                view.title,
                costs,
                proof.stat().st_size // 1000,
                seconds,
                phases["certifying"],
                phases["checking"],
            )
            ratios.append(phases["checking"] / seconds)
        summary("Checking over minimising", ratios)


def main() -> None:
    beside_others = ["mcrl2", "storm", "baseline", "reference", "exactness", "certificates"]
    reductions = ["branching", "weak", "long", "lts"]
    suites = [*beside_others, *reductions, "directed", "slow", "generated", "growth"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--corpus",
        type=Path,
        help="folder with models/, qvbs/, language/, properties/ and slow/; "
        "default: generated models",
    )
    parser.add_argument("--only", nargs="+", choices=suites, default=suites)
    parser.add_argument("--models", default="", help="a pattern, such as 'wlan.*visible'")
    parser.add_argument("--limit", type=float, default=600, help="seconds for one run")
    parser.add_argument("--build", type=Path, help="a finished build; default: build one in build/")
    parser.add_argument("--plot", type=Path, help="write the comparison with mCRL2 as SVG")
    parser.add_argument("--baseline", type=Path, help="another cpa command, to compare with")
    arguments = parser.parse_args()
    build = arguments.build or HERE.parent / "build"
    if not arguments.build:
        for command in (
            [HERE.parent / "cmake" / "install-dependencies.sh", "time"],
            ["cmake", "-S", HERE.parent, "-B", build],
            [
                "cmake",
                "--build",
                build,
                "-j2",
                "--target",
                "cpa-cli",
                "cpa-number-types",
                "cpa-inflated",
            ],
        ):
            subprocess.run([str(word) for word in command], check=True, stdout=sys.stderr)
    arguments.command = build.resolve() / "cpa"
    with tempfile.TemporaryDirectory() as scratch:
        for suite in arguments.only:
            if suite in beside_others:
                work = Workload(arguments.command, arguments.corpus, Path(scratch))
                work.views = [v for v in work.views if re.search(arguments.models, v.title)]
                getattr(
                    Benchmarks(work, arguments.limit, arguments.plot, arguments.baseline), suite
                )()
            elif arguments.corpus or suite in ("generated", "growth", "long"):
                kind = Reductions if suite in reductions else Budgets
                getattr(kind(arguments, Path(scratch)), suite)()
            else:
                print(f"\nThe suite {suite} needs --corpus.")


if __name__ == "__main__":
    main()
