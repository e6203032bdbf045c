"""What the tests of the command share. $CPA names the command."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

CPA = os.environ["CPA"]
ROOT = Path(__file__).resolve().parents[2]
MODELS = ROOT / "examples" / "models"
THREE, TWO, IDEAL = (str(MODELS / name) for name in ("three-hops.cpa", "two-hops.cpa", "ideal.cpa"))


class CommandCase(unittest.TestCase):
    """Runs the command in a new empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

    def cpa(self, status: int, *arguments: str, feed: str = "") -> subprocess.CompletedProcess[str]:
        result = subprocess.run(
            [CPA, *arguments], cwd=self.folder, input=feed, capture_output=True, text=True
        )
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def json(self, status: int, *arguments: str) -> Any:
        return json.loads(self.cpa(status, *arguments, "--json").stdout)

    def says(self, status: int, pattern: str, *arguments: str) -> None:
        result = self.cpa(status, *arguments)
        self.assertRegex(result.stdout + result.stderr, pattern)

    def text(self, name: str) -> str:
        return (self.folder / name).read_text()
