"""Files that releases wrote still open whole, and the same commands still write them.

Those of 1.1.0 are in the folder of that name, and those of 1.0.0 beside it. None may ever change.
"""

import json
from pathlib import Path

from command import CommandCase

HERE = Path(__file__).resolve().parent
LATER = HERE / "1.1.0"
RELAY = str(HERE / "models" / "relay.pm")


def model(name: str) -> str:
    return str(HERE / "models" / f"{name}.cpa")


def result(name: str, release: Path = HERE) -> str:
    return str(release / "results" / name)


class StoredFilesTest(CommandCase):
    def assert_same_json(self, name: str, stored: str, release: Path = HERE) -> None:
        """Keys may be added at the top, and nothing else may change."""
        old = json.loads(Path(result(stored, release)).read_text())
        new = json.loads(self.text(name))
        self.assertEqual({key: new[key] for key in old}, old)

    def test_certificates_prove_their_verdicts(self) -> None:
        paths = sorted(HERE.glob("**/certificates/*.json"))
        self.assertEqual(len(paths), 23)
        for path in paths:
            left, right, step, costs, verdict = path.stem.split("_")
            found = self.json(0, "check", str(path), model(left), model(right))
            claim = [found[key] for key in ("valid", "relation", "costs", "related")]
            self.assertEqual(claim, [True, step, costs, verdict == "yes"], path.name)
            self.cpa(
                1, "check", str(path), model(left), model(left if verdict == "no" else "sender")
            )

    def test_quotients_with_their_maps_and_certificates(self) -> None:
        for name, source, costs in (
            ("awkward", "awkward", "preserve"),
            ("hops", "three-hops", "ignore"),
        ):
            quotient = result(f"{name}-quotient.cpa")
            self.cpa(0, "check", result(f"{name}-certificate.json"), model(source), quotient)
            self.cpa(0, "minimize", model(source), "--costs", costs, "-o", "q.cpa", "--map", "map")
            self.cpa(0, "compare", "q.cpa", quotient, "--relation", "strong")
            self.assert_same_json("map", f"{name}-map.json")

    def test_schedulers(self) -> None:
        for start, action, target in (
            ("h0", "receive", "idle"),
            ("idle", "send", "1/2 h1 + 1/2 h2"),
        ):
            question = ("--from", start, "--action", action, "--to", target)
            self.cpa(0, "cost", model("two-hops"), *question, "--scheduler", "scheduler")
            self.assert_same_json("scheduler", f"{action}-scheduler.json")

    def test_cpa_files_lose_nothing(self) -> None:
        for name in ("awkward-written", "awkward-quotient", "hops-quotient", "product"):
            path = result(f"{name}.cpa")
            self.assertEqual(self.cpa(0, "convert", path, "-").stdout, Path(path).read_text())
        written = self.cpa(0, "convert", model("awkward"), "-").stdout
        self.assertEqual(written, Path(result("awkward-written.cpa")).read_text())

    def test_exports_are_their_source(self) -> None:
        for extension in ("drn", "drn.gz", "umb", "tra", "pexp", "aut"):
            export = str(HERE / "exports" / f"two-hops.{extension}")
            costs = "ignore" if extension == "aut" else "preserve"
            self.cpa(
                0, "compare", model("two-hops"), export, "--relation", "strong", "--costs", costs
            )

    def test_results_of_1_1_0(self) -> None:
        for name, source, view, relation in (
            ("relay", RELAY, ["--hide-all"], ["--relation", "weak-div"]),
            ("awkward", model("awkward"), [], ["--costs", "cheapest"]),
        ):
            quotient = result(f"{name}-quotient.cpa", LATER)
            certificate = result(f"{name}-certificate.json", LATER)
            self.assertIs(
                self.json(0, "check", certificate, source, quotient, *view)["minimal"], True
            )
            self.cpa(0, "minimize", source, *view, *relation, "-o", "q.cpa", "--map", "map")
            self.cpa(0, "compare", "q.cpa", quotient, "--relation", "strong")
            self.assert_same_json("map", f"{name}-map.json", LATER)
        question = ("--from", "(s=0)", "--action", "send", "--to", "1/3 (s=1) + 2/3 (s=3)")
        self.cpa(0, "cost", RELAY, "--hide", "pass", *question, "--scheduler", "scheduler")
        self.assert_same_json("scheduler", "relay-scheduler.json", LATER)

    def test_a_certificate_from_when_structures_were_read_in_another_order(self) -> None:
        drn = str(HERE / "models" / "in-reverse.drn")
        self.assertEqual(self.json(0, "info", drn)["structures"], ["energy", "time"])
        found = self.json(0, "check", result("in-reverse-certificate.json", LATER), drn, drn)
        self.assertEqual(found["credit"], {"time": "245/27", "energy": "3"})

    def test_exports_of_1_1_0_are_their_source(self) -> None:
        exports = LATER / "exports"
        for extension in ("cpa", "drn", "drn.xz", "umb", "tra", "pexp"):
            export = str(exports / f"relay.{extension}")
            self.cpa(0, "compare", RELAY, export, "--relation", "strong")
            self.assertEqual(self.json(0, "info", export)["structures"], ["time", "energy"])
        bare = ("--relation", "strong", "--costs", "ignore", "--no-labels")
        self.cpa(0, "compare", RELAY, str(exports / "relay.aut"), *bare)
        written = self.cpa(0, "convert", RELAY, "-").stdout
        self.assertEqual(written, (exports / "relay.cpa").read_text())
