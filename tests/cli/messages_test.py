"""Messages say what to do next, and only where they apply."""

import re
import resource
import subprocess
import sys
import unittest

from command import CPA, TWO, CommandCase

DRN = "@type: MDP\n@reward_models\n{}\n@nr_states\n2\n@model\n"


class MessagesTest(CommandCase):
    def hints(self, *arguments: str) -> list[str]:
        return re.findall("; try (.*)", self.cpa(1, "compare", *arguments).stderr)

    def test_each_hint_turns_the_verdict(self) -> None:
        plain = self.file("plain.aut", "des (0,1,2)\n(0,go,1)\n")
        for option, name, text in (
            ("--hide i", "i.aut", "des (0,2,3)\n(0,i,1)\n(1,go,2)\n"),
            ("--no-labels", "labels.cpa", "a go -> b\nlabel end b\n"),
            ("--costs ignore", "costs.cpa", "a go -> b cost 1\n"),
            ("--hide-all", "m.drn", DRN.format("") + "state 0 init\naction 0\n1 : 1\nstate 1\n"),
        ):
            self.file(name, text)
            for pair in ((plain, name), (name, plain)):
                (hint,) = self.hints(*pair)
                self.assertIn(option, hint)
                self.cpa(0, "compare", *pair, *option.split())
        self.assertEqual(
            self.hints(plain, self.file("h.cpa", "internal go\na go -> b")), ["--hide go"]
        )

    def test_a_deadlock_loop_is_blamed_only_where_it_is_seen(self) -> None:
        body = (
            "state 0 [0] init\naction go\n1 : 1\nstate 1 [{}] deadlock\naction __NOLABEL__\n1 : 1\n"
        )
        free = self.file("free.drn", DRN.format("time") + body.format(0))
        paid = self.file("paid.drn", DRN.format("time") + body.format(1))
        self.assertEqual(self.hints(free, self.file("stop.cpa", "a stop -> b\n")), [])
        go = self.file("go.cpa", "a go -> b\n")
        self.assertEqual(self.hints(paid, go), ["--drop-deadlock-loops"])
        self.says(0, "rewards of states without", "compare", paid, go, "--drop-deadlock-loops")
        numbered = self.file("n.drn", self.text(free).replace("__NOLABEL__", "0"))
        self.assertEqual(self.hints(numbered, go, "--numbered-actions"), ["--drop-deadlock-loops"])

    def test_wrong_arguments_bring_up_an_example(self) -> None:
        self.says(2, r"(?s)out.cpa.*cpa minimize .* -o small", "minimize", TWO, "out.cpa")
        self.says(2, r"(?s)RIGHT is required.*cpa compare \S+ \S+", "compare", TWO)

    def test_a_name_that_a_format_refuses_can_be_changed_as_advised(self) -> None:
        model = self.file("m.cpa", 'costs "my time"\ns "a b" -> s cost 1\nlabel x=2 s\n')
        given: list[str] = []
        for option, value in (
            ("--rename", "a b=a"),
            ("--rename-label", r"x\=2=two"),
            ("--rename-structure", "my time=time"),
        ):
            self.says(2, f"{option} OLD=NEW", "convert", model, "m.tra", *given)
            given += [option, value]
        self.cpa(0, "minimize", model, "-o", "m.tra", "--certificate", "c", *given)
        self.cpa(0, "check", "c", model, "m.tra", *given)
        info = self.json(0, "info", "m.tra")
        self.assertEqual((info["labels"], info["structures"]), (["two"], ["time"]))

    def test_a_tiny_cost_is_not_called_0(self) -> None:
        model = self.file("m.cpa", "s a -> t cost 1e-400\n")
        said = self.cpa(0, "cost", model, "--from", "s", "--action", "a", "--to", "t").stdout
        self.assertTrue(said.endswith(f"costs 1/{10**400}.\n"), said)

    def test_near_names(self) -> None:
        self.file("model.drn.xz", "")
        self.file("model.choicelab", "")
        gates = self.file("g.aut", 'des (0,1,1)\n(0,"SEND !1",0)\n')
        for near, *arguments in (
            ("minimize", "minimze", TWO),
            ("--hide-all", "info", TWO, "--hideall"),
            ("--costs", "compare", TWO, TWO, "--cost=ignore"),
            ("--json", "info", TWO, "-json"),
            ("strong-prob", "minimize", TWO, "--relation", "strong_prob"),
            ("SEND", "info", gates, "--hide", "send"),
            ("drn", "info", TWO, "--input-format", "DRN"),
            (".drn", "convert", TWO, "m.dnr"),
            ("model.drn.xz", "info", "model.drn"),
            ("model.drn.xz", "info", "model"),
            ("idle", "cost", TWO, "--from", "idel", "--action", "tau", "--to", "h0"),
        ):
            self.says(2, re.escape(f"did you mean '{near}'?"), *arguments)
        self.assertNotIn("did you mean", self.cpa(2, "info", TWO, "--hide", "jump").stderr)
        self.says(2, "convert has no option --costs", "convert", TWO, "m.drn", "--costs", "ignore")
        self.says(0, "--drop-redundant", "help", "minimize")

    def test_advice_on_negative_costs_suits_the_command(self) -> None:
        model = self.file("m.cpa", "costs gain time\ns a -> t cost -1 2\n")
        question = ("cost", model, "--from", "s", "--action", "a", "--to", "t")
        said = self.cpa(2, *question).stderr
        self.assertIn("'gain' has the negative cost -1", said)
        self.assertEqual(re.findall("--[a-z]+", said), ["--structures"])
        self.cpa(0, *question, "--structures", "time")
        for command in (("compare", model, model), ("minimize", model)):
            for advice in ("--costs ignore", "--relation strong --costs preserve"):
                self.says(2, advice, *command)
                self.cpa(0, *command, *advice.split())

    def test_times(self) -> None:
        self.cpa(0, "compare", TWO, TWO, "--timeout", "1m", "--explain-for", "0")
        for time in ("0", "-1", "soon", "nan", "5d"):
            self.says(2, "--timeout takes a time above 0", "info", TWO, f"--timeout={time}")

    def test_a_file_that_is_not_written_is_named(self) -> None:
        question = ("cost", TWO, "--from", "h0", "--action", "tau", "--to", "idle")
        self.says(1, "s.json is not written", *question, "--scheduler", "s.json")

    @unittest.skipUnless(sys.platform == "linux", "needs a limit on the address space")
    def test_big_numbers_run_out_of_memory_with_status_2(self) -> None:
        def limit() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (150 << 20, 150 << 20))

        def run(*arguments: str) -> subprocess.CompletedProcess[str]:
            command = [CPA, *arguments]
            return subprocess.run(
                command, cwd=self.folder, capture_output=True, text=True, preexec_fn=limit
            )

        if run("--version").returncode != 0:
            self.skipTest("a sanitizer needs more address space")
        for name, step in (("a.cpa", 1), ("b.cpa", 1000)):
            self.file(name, "".join(f"s go -> s cost {step * i}e9999\n" for i in range(400)))
        result = run("compose", "a.cpa", "b.cpa", "-o", "out.cpa")
        self.assertEqual((result.returncode, result.stderr), (2, "cpa: out of memory\n"))
