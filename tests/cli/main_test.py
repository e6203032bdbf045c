"""The command as scripts see it: exit status, streams, JSON keys and files."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

from command import CPA, IDEAL, THREE, TWO, CommandCase


class MainTest(CommandCase):
    def test_verdicts_are_exit_statuses(self) -> None:
        for flags in ([], ["--engine", "reference"], ["--solver", "exact"]):
            self.assertTrue(
                self.json(0, "compare", THREE, TWO, "--costs", "minor", *flags)["related"]
            )
            self.assertFalse(
                self.json(1, "compare", TWO, THREE, "--costs", "minor", *flags)["related"]
            )
        self.cpa(1, "compare", IDEAL, TWO)
        self.cpa(0, "compare", IDEAL, TWO, "--costs", "ignore")
        self.cpa(1, "compare", IDEAL, TWO, "--costs", "ignore", "--relation", "strong")

    def test_weak_minor_claims_no_bound(self) -> None:
        left = self.file("l.cpa", "s tau -> t cost 3\nt a -> x cost 2\n")
        right = self.file("r.cpa", "s tau -> t cost 2\nt tau -> u cost 2\nu a -> x cost 2\n")
        self.assertIn("no bound", self.cpa(0, "compare", left, right, "--costs", "minor").stdout)
        self.assertFalse(self.json(0, "compare", left, right, "--costs", "minor")["stepwise"])

    def test_minimize_writes_quotient_and_map(self) -> None:
        model = self.file("m.cpa", Path(THREE).read_text() + "states lost\n")
        result = self.json(
            0, "minimize", model, "--costs", "ignore", "-o", "q.cpa", "--map", "map.json"
        )
        self.assertEqual(
            [result[key] for key in ("classes", "states", "transitions", "branches")], [2] * 4
        )
        self.assertEqual(set(result["seconds"]), {"read", "minimize", "write"})
        self.cpa(0, "compare", "q.cpa", IDEAL, "--relation", "strong", "--costs", "ignore")
        stored = json.loads((self.folder / "map.json").read_text())
        self.assertEqual(stored["classes"], ["idle", "h0"])
        self.assertEqual(
            stored["states"], {"idle": 0, "h0": 1, "h1": 1, "h2": 1, "h3": 1, "lost": None}
        )
        self.assertEqual(self.json(0, "info", model)["states"], 6)

    def test_formats_and_pipes_keep_the_model(self) -> None:
        for name in ("m.drn.xz", "m.cpa.gz", "m.tra", "m.umb"):
            self.cpa(0, "convert", TWO, name)
            self.cpa(0, "compare", TWO, name, "--relation", "strong")
        self.assertIn("cost", self.cpa(0, "convert", TWO, "m.aut").stderr)
        piped = self.cpa(0, "convert", "-", "-", feed=Path(TWO).read_text()).stdout
        self.cpa(0, "compare", "-", TWO, "--relation", "strong", feed=piped)

    def test_views(self) -> None:
        left = self.file("l.cpa", 'costs t e\nlabel x s\ns "c(1, 2)" -> s cost 1 2\n')
        right = self.file("r.cpa", "costs e t\ns b -> s cost 3 1\n")
        self.cpa(
            0, "compare", left, right, "--hide", "c(1, 2),b", "--no-labels", "--structures", "t"
        )
        self.cpa(
            0,
            "compare",
            "--hide",
            "c",
            "--hide",
            "b",
            left,
            right,
            "--no-labels",
            "--structures",
            "t",
        )
        self.cpa(1, "compare", left, right, "--hide-all", "--labels", "x", "--structures", "t")
        self.cpa(1, "compare", left, right, "--hide-all", "--no-labels", "--relation", "strong")
        self.assertIn("t, e", self.cpa(2, "compare", left, right, "--structures", "z").stderr)
        self.assertIn("c(1, 2), b", self.cpa(2, "compare", left, right, "--hide", "z").stderr)
        self.assertIn("do not pair up", self.cpa(2, "compare", left, TWO).stderr)

    def test_errors_have_status_2_and_lose_nothing(self) -> None:
        bad = self.file("bad.cpa", "s a -> t\nt a -> 1/2 s + 1/3 t\n")
        old = self.file("old.cpa", "precious")
        result = self.cpa(2, "minimize", bad, "-o", old)
        self.assertRegex(result.stderr, "bad.cpa:2: .*5/6")
        self.assertEqual(result.stdout, "")
        self.assertEqual((self.folder / old).read_text(), "precious")
        self.assertIn("missing.cpa", self.cpa(2, "info", "missing.cpa").stderr)
        self.cpa(2, "minimize", TWO, "--costs", "minor")
        self.cpa(2, "minimize", TWO, "-o", "no/such/folder.cpa")
        self.cpa(2, "convert", TWO, "m.txt")
        self.cpa(2, "compare", TWO)
        self.assertIn("Examples", self.cpa(0, "compare", "--help").stdout)
        self.assertRegex(self.cpa(0, "--version").stdout, r"^cpa \d+\.\d+\.\d+")

    def test_timeout_and_interrupt_leave_no_file(self) -> None:
        chain = self.file("chain.cpa", "".join(f"{i} tau -> {i + 1} cost 1\n" for i in range(5000)))
        slow = ["minimize", chain, "--engine", "reference", "-o", "out.cpa"]
        self.assertIn("time limit", self.cpa(2, *slow, "--timeout", "0.2").stderr)
        os.mkfifo(self.folder / "pipe")
        with (
            subprocess.Popen(
                [CPA, "minimize", "pipe", "-o", "out.cpa"], cwd=self.folder, stderr=subprocess.PIPE
            ) as run,
            (self.folder / "pipe").open("w"),
        ):
            time.sleep(0.1)
            run.send_signal(signal.SIGTERM)
            self.assertIn(b"interrupted", run.communicate()[1])
        self.assertEqual(run.returncode, 2)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), [chain, "pipe"])
