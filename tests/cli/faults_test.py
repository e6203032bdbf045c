"""Runs tests/data/faults/, the inputs that each release got wrong and their near neighbours.

A case has `files` and `files_base64` to start from, and `steps`. A step has `args`, the allowed
`status`, values that the `json` must have, and text that it `says` or `never` says, in any case.
Afterwards some files must be `unchanged`, and each in `contains` must have its texts. Where a text
is a list, any one of its members will do.
"""

import base64
import gzip
import json
import subprocess
from typing import Any

from command import CPA, ROOT, CommandCase


def alternatives(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class FaultsTest(CommandCase):
    def check_step(self, step: dict[str, Any]) -> None:
        result = subprocess.run(
            [CPA, *step["args"]], cwd=self.folder, input="", capture_output=True, text=True
        )
        said = (result.stdout + result.stderr).lower()
        context = f"cpa {' '.join(step['args'])}\n{said}"
        self.assertIn(result.returncode, alternatives(step["status"]), context)
        for key, value in step.get("json", {}).items():
            self.assertEqual(json.loads(result.stdout)[key], value, context)
        for wanted in step.get("says", []):
            self.assertTrue(any(text.lower() in said for text in alternatives(wanted)), context)
        for text in step.get("never", []):
            self.assertNotIn(text.lower(), said)

    def check_case(self, case: dict[str, Any]) -> None:
        files = {name: text.encode() for name, text in case.get("files", {}).items()}
        for name, text in case.get("files_base64", {}).items():
            files[name] = base64.b64decode(text)
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        for step in case["steps"]:
            self.check_step(step)
        for name in case.get("unchanged", []):
            self.assertEqual((self.folder / name).read_bytes(), files[name], name)
        for name, texts in case.get("contains", {}).items():
            stored = (self.folder / name).read_bytes()
            content = gzip.decompress(stored) if stored.startswith(b"\x1f\x8b") else stored
            for wanted in texts:
                found = any(text.encode() in content for text in alternatives(wanted))
                self.assertTrue(found, f"{name} lacks {wanted}")

    def test_cases(self) -> None:
        files = sorted((ROOT / "tests" / "data" / "faults").glob("*.jsonl"))
        lines = [line for file in files for line in file.read_text().splitlines()]
        self.assertGreaterEqual(len(lines), 114)
        for case in map(json.loads, lines):
            with self.subTest(case["name"]):
                self.setUp()
                self.check_case(case)
