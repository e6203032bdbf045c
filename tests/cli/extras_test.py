"""The verdict comes first, and stands if what follows is cut short.

The picture goes to a pipe that nobody reads, which holds the command up among its extras.
"""

import json
import os
import subprocess
import time

from command import CPA, THREE, TWO, CommandCase

QUESTION = ("compare", TWO, THREE, "--costs", "minor", "--dot", "pipe")


class ExtrasTest(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        os.mkfifo(self.folder / "pipe")

    def test_the_verdict_is_printed_before_the_extras_end(self) -> None:
        with subprocess.Popen(
            [CPA, *QUESTION], cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as run:
            self.assertTrue(run.stdout.readline().startswith(b"No: "))
            self.assertIsNone(run.poll())
            run.terminate()
            time.sleep(0.3)  # then let the command go on, and notice the request by itself
            self.addCleanup(os.close, os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK))
            self.assertRegex(run.communicate()[1], b"interrupted, so .*stepwise verdict .* missing")
        self.assertEqual(run.returncode, 1)

    def test_a_timeout_leaves_one_whole_object(self) -> None:
        result = self.cpa(1, *QUESTION, "--timeout", "1", "--json")
        self.assertEqual(
            set(json.loads(result.stdout)), {"related", "relation", "costs", "explanation"}
        )
        self.assertIn(
            "the time limit is up, so the picture and the stepwise verdict are missing",
            result.stderr,
        )

    def test_a_certificate_is_no_extra(self) -> None:
        result = self.cpa(2, "compare", TWO, TWO, "--certificate", "pipe", "--timeout", "1")
        self.assertRegex(result.stdout, "^Yes: ")
        self.assertEqual(result.stderr, "cpa: the time limit is up\n")

    def test_the_verdict_stays_out_of_a_file_on_standard_output(self) -> None:
        result = self.cpa(0, "compare", TWO, TWO, "--certificate", "-")
        self.assertIs(json.loads(result.stdout)["related"], True)
        self.assertRegex(result.stderr, "^Yes: ")
