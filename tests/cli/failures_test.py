"""A command that ends in an error changes no file, and leaves none behind."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from command import CPA, CommandCase

COST = ("cost", "m.cpa", "--from", "a", "--action", "go", "--to", "b")
WRITERS = (
    ("minimize", "m.cpa", "-o", "m.cpa", "--map", "new"),
    ("minimize", "p.tra", "-o", "p.tra", "--structures", "y"),
    ("convert", "m.cpa", "p.tra"),
    ("convert", "m.cpa", "old", "--output-format", "dot"),
    ("compose", "m.cpa", "m.cpa", "-o", "m.cpa"),
    ("compare", "m.cpa", "m.cpa", "--certificate", "old", "--json"),
    (*COST, "--scheduler", "old", "--lp", "new"),
)


class FailuresTest(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.file("m.cpa", "costs x y\na go -> b cost 2 1\nb go -> a cost 2 1\n")
        self.file("other.cpa", "a stop -> a\n")
        self.file("old", "old")
        self.cpa(0, "convert", "m.cpa", "p.tra")

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        def contents() -> dict[str, bytes]:
            return {
                file.name: file.read_bytes() for file in self.folder.iterdir() if file.is_file()
            }

        before = contents()
        yield
        self.assertEqual(contents(), before)

    def test_a_later_output_fails(self) -> None:
        for command in (
            ("minimize", "m.cpa", "-o", "m.cpa", "--map"),
            ("minimize", "m.cpa", "-o", "m.cpa", "--map", "old", "--dot"),
            ("minimize", "p.tra", "-o", "p.tra", "--structures", "y", "--map"),
            ("minimize", "m.cpa", "-o", "p.tra", "--map", "new", "--certificate"),
            ("compare", "m.cpa", "other.cpa", "--certificate", "old", "--dot"),
            (*COST, "--dot", "old", "--lp", "new", "--scheduler"),
        ):
            with self.subTest(command), self.unchanged():
                self.says(2, "/dev/full: cannot write", *command, "/dev/full")

    def test_the_result_cannot_be_printed(self) -> None:
        reader, broken = os.pipe()
        os.close(reader)
        with open("/dev/full", "w") as full, open(broken, "w") as pipe:
            for command in WRITERS:
                for output in (full, pipe):
                    with self.subTest(command), self.unchanged():
                        run = subprocess.run(
                            [CPA, *command], cwd=self.folder, stdout=output, stderr=subprocess.PIPE
                        )
                        self.assertEqual(run.returncode, 2)
                        self.assertIn(b"cannot write to standard output", run.stderr)

    def test_the_quotient_as_written_has_no_certificate(self) -> None:
        with self.unchanged():
            self.says(2, "not related", "minimize", "m.cpa", "-o", "q.aut", "--certificate", "old")

    def test_time_runs_out_at_a_pipe(self) -> None:
        os.mkfifo(self.folder / "pipe")
        with self.unchanged():
            command = ("minimize", "m.cpa", "-o", "m.cpa", "--map", "pipe", "--timeout", "1")
            self.says(2, "time limit", *command)

    def test_a_verdict_that_stands_keeps_its_certificate(self) -> None:
        os.mkfifo(self.folder / "pipe")
        pair = ("m.cpa", "other.cpa")
        self.cpa(1, "compare", *pair, "--certificate", "old", "--dot", "pipe", "--timeout", "1")
        self.cpa(0, "check", "old", *pair)
        self.assertEqual(list(self.folder.glob(".cpa*")), [])

    def test_a_notice_without_standard_error_stays_out_of_the_file(self) -> None:
        script = '"$0" convert m.cpa m.umb 2>&-'
        subprocess.run(["sh", "-c", script, CPA], cwd=self.folder, check=True, capture_output=True)
        self.cpa(0, "compare", "m.cpa", "m.umb")
