"""No output replaces an input, a sibling of one, or another output."""

import gzip
import os
import subprocess

from command import CPA, CommandCase

COST = ("cost", "m.cpa", "--from", "a", "--action", "go", "--to", "b")


class OutputsTest(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.file("m.cpa", "a go -> b cost 2\nb go -> a cost 2\n")
        self.file("p.tra", "2 2 2\n0 0 1 1\n1 0 0 1\n")
        self.file("p.lab", '0="init"\n0: 0\n')
        self.file("p1.trew", "2 2 2\n0 0 1 5\n1 0 0 5\n")

    def contents(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def refused(self, cause: str, *arguments: str) -> None:
        before = self.contents()
        self.says(2, "cannot write: .*" + cause, *arguments)
        self.assertEqual(self.contents(), before)

    def test_every_side_file_spares_the_input(self) -> None:
        for command, flags in (
            (("compare", "p.tra", "m.cpa"), ("--certificate", "--dot")),
            (("minimize", "m.cpa", "-o", "q.cpa"), ("--certificate", "--dot", "--map")),
            (COST, ("--scheduler", "--dot", "--lp")),
            (("convert", "m.cpa", "--output-format", "dot"), ("--",)),
        ):
            for flag in flags:
                self.refused("also the input m.cpa", *command, flag, "m.cpa")
                self.refused("No such file", *command, flag, "absent/x")
                self.refused("Is a directory", *command, flag, ".")

    def test_other_names_of_the_input(self) -> None:
        (self.folder / "soft").symlink_to("m.cpa")
        (self.folder / "here").symlink_to(".")
        os.link(self.folder / "m.cpa", self.folder / "hard")
        for name in ("soft", "hard", "here/m.cpa", str(self.folder / "m.cpa")):
            self.refused("also the input", "minimize", "m.cpa", "--map", name)
            self.refused("also the input", "minimize", name, "--map", "m.cpa")
        with (self.folder / "m.cpa").open() as model:
            command = [CPA, "minimize", "-", "--map", "m.cpa"]
            run = subprocess.run(command, cwd=self.folder, stdin=model, capture_output=True)
        self.assertIn(b"also the input -", run.stderr)

    def test_siblings_of_the_input(self) -> None:
        (self.folder / "link").symlink_to("p.lab")
        for name in ("p.lab", "p1.trew", "p.srew", "p.lab.gz", "P.LAB", "p.sta", "link"):
            self.refused("belongs to the input p.tra", "minimize", "p.tra", "--map", name)
        self.refused("belongs to the input", "convert", "p.tra", "p.lab", "--output-format", "drn")
        self.refused("p1.trew too", "minimize", "p.tra", "-o", "p1.tra")
        (self.folder / "other.tra").symlink_to("p.tra")
        self.refused("not the files beside it", "minimize", "p.tra", "-o", "other.tra")
        self.refused("belongs to the input", "minimize", "other.tra", "--map", "p.lab")

    def test_a_compressed_sibling_is_not_overwritten(self) -> None:
        labels = self.folder / "p.lab"
        (self.folder / "p.lab.gz").write_bytes(gzip.compress(labels.read_bytes()))
        labels.unlink()
        self.refused("p.lab.gz too", "minimize", "p.tra", "-o", "p.tra.gz")
        self.says(2, "p.lab.gz is in the way", "convert", "m.cpa", "p.tra.gz")

    def test_outputs_spare_each_other(self) -> None:
        (self.folder / "ahead").symlink_to("new")
        self.refused("also the output", "minimize", "m.cpa", "--map", "new", "--dot", "./new")
        self.refused("also the output", "minimize", "m.cpa", "--map", "new", "--dot", "ahead")
        self.refused("also the output", "minimize", "m.cpa", "-o", "-", "--map", "/dev/stdout")
        self.refused("also the output", *COST, "--scheduler", "x", "--lp", "x")
        self.refused("belongs to the output", "minimize", "m.cpa", "-o", "q.tra", "--map", "q.lab")
        self.file("q.lab", self.text("m.cpa"))
        self.refused("q.lab too", "convert", "q.lab", "q.tra")

    def test_what_loses_nothing_is_allowed(self) -> None:
        self.cpa(0, "minimize", "m.cpa", "--map", os.devnull, "--dot", os.devnull)
        self.cpa(0, "minimize", "m.cpa", "--map", "m.lab", "-o", "m.drn")
        for _ in range(2):
            for name in ("p.tra.gz", "p_small.tra", "p.small.tra", "p.pexp"):
                self.cpa(0, "minimize", "p.tra", "-o", name, "--map", "p.map")
        self.assertNotIn("note", self.cpa(0, "compare", "p.tra", "p.tra.gz").stderr)

    def test_in_place_but_not_with_a_certificate(self) -> None:
        for name in ("m.cpa", "p.tra"):
            self.refused("certificate needs", "minimize", name, "-o", name, "--certificate", "c")
            self.cpa(0, "minimize", name, "-o", "./" + name)
            self.assertEqual(self.json(0, "info", name)["states"], 1)
