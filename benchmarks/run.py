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

import families
from measure import Argument, Run, figure, heading, row, run, summary
from plot import save_plot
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
    def __init__(self, work: Workload, limit: float, plot: Path | None) -> None:
        self.work = work
        self.limit = limit
        self.plot = plot
        self.mcrl2_seconds: dict[str, float] = {}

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
        whole, alone, memory = [], [], []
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
            self.mcrl2_seconds[view.title] = theirs.seconds
            whole.append(theirs.seconds / ours.seconds)
            alone.append(their_part / our_part)
            memory.append(theirs.megabytes / ours.megabytes)
        summary("mCRL2's whole run over ours", whole)
        summary("Its minimisation over ours", alone)
        summary("Its memory over ours", memory)
        if self.plot:
            save_plot(
                self.plot,
                dict(zip(self.mcrl2_seconds, zip(whole, alone, strict=True), strict=True)),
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

    def weak(self) -> None:
        heading(
            "Strong-prob and weak",
            "Model",
            "Costs",
            "Strong classes",
            "Weak classes",
            "Strong, s",
            "Strong-prob, s",
            "Weak, s",
            "LPs",
            "Whole weak run over mCRL2's strong",
        )
        combined, against_mcrl2 = [], []
        for view in self.work.between(LARGE):
            for costs in ("ignore", "preserve", "cheapest") if view.structure else ("ignore",):
                strong, prob, weak = (
                    self.minimize(view, f"{step}/{costs}")
                    for step in ("strong", "strong-prob", "weak")
                )
                if not strong or not prob or not weak:
                    row(view.title, costs, "out of time")
                    continue
                times = [result.json()["seconds"]["minimize"] for result in (strong, prob, weak)]
                over = ratio(weak.seconds, self.mcrl2_seconds.get(view.title))
                row(
                    view.title,
                    costs,
                    strong.json()["classes"],
                    weak.json()["classes"],
                    *times,
                    weak.json()["statistics"]["lps_solved"],
                    over,
                )
                combined.append(times[1] / times[0])
                against_mcrl2 += [over] if over else []
        summary("Strong-prob over strong", combined)
        summary("The whole weak run over mCRL2's whole strong run", against_mcrl2)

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

    def preorders(self) -> None:
        heading(
            "Preorders, against a copy with lower costs",
            "Model",
            "Relation",
            "Weak minimisation of both, s",
            "Copy first, s",
            "Holds",
            "Copy second, s",
            "Holds",
        )
        ratios = []
        for view in self.work.between(20_000, 100_000):
            if not view.structure:
                continue
            pair = self.work.with_cheaper_copy(view)
            base = sum(deciding(self.cpa("minimize", model)) or self.limit for model in pair)
            for relation in ("strong/minor", "weak/minor", "weak/stepwise"):
                cells: list[float | str | None] = []
                for models in (pair, pair[::-1]):
                    result = self.cpa(
                        "compare", *models, *relation_flags(relation), "--verdict-only"
                    )
                    seconds = deciding(result)
                    cells += (
                        [seconds, "yes" if result.json()["related"] else "no"]
                        if result
                        else ["out of time", None]
                    )
                    ratios += [] if view.hidden else [(seconds or self.limit) / base]
                row(view.title, relation, base, *cells)
        summary("With actions visible, comparing (up to the limit) over minimising", ratios)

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

    def growth(self) -> None:
        heading(
            "Growth from 100,000 to 1,000,000",
            "Family",
            "Job",
            "Small, s",
            "Large, s",
            "Time ratio",
            "Memory ratio",
        )
        jobs = [(name, "weak/preserve") for name in families.GROWING] + [("channel", "weak/minor")]
        for name, relation in jobs:
            results = []
            for size in (100_000, 1_000_000):
                model = self.work.save("family.cpa", families.GROWING[name](size))
                job: list[Argument] = ["minimize", model]
                if relation == "weak/minor":
                    job = [
                        "compare",
                        model,
                        self.work.save("rival.cpa", families.channel(size // 2, 9)),
                        "--verdict-only",
                    ]
                results.append(self.cpa(*job, *relation_flags(relation)))
            small, large = results
            if small and large:
                row(
                    name,
                    relation,
                    small.seconds,
                    large.seconds,
                    large.seconds / small.seconds,
                    large.megabytes / small.megabytes,
                )
            else:
                row(name, relation, "out of time")


def main() -> None:
    suites = [
        "mcrl2",
        "storm",
        "weak",
        "reference",
        "preorders",
        "exactness",
        "certificates",
        "growth",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--corpus", type=Path, help="folder with models/; default: generated models"
    )
    parser.add_argument("--only", nargs="+", choices=suites, default=suites)
    parser.add_argument("--models", default="", help="a pattern, such as 'wlan.*visible'")
    parser.add_argument("--limit", type=float, default=600, help="seconds for one run")
    parser.add_argument("--build", type=Path, help="a finished build; default: build one in build/")
    parser.add_argument("--plot", type=Path, help="write the comparison with mCRL2 as SVG")
    arguments = parser.parse_args()
    build = arguments.build or HERE.parent / "build"
    if not arguments.build:
        for command in (
            [HERE.parent / "cmake" / "install-dependencies.sh", "time"],
            ["cmake", "-S", HERE.parent, "-B", build],
            ["cmake", "--build", build, "-j2", "--target", "cpa-cli", "cpa-number-types"],
        ):
            subprocess.run([str(word) for word in command], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        work = Workload(build.resolve() / "cpa", arguments.corpus, Path(scratch))
        work.views = [view for view in work.views if re.search(arguments.models, view.title)]
        benchmarks = Benchmarks(work, arguments.limit, arguments.plot)
        for suite in arguments.only:
            getattr(benchmarks, suite)()


if __name__ == "__main__":
    main()
