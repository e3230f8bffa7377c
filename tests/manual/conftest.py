"""Runs what a page of the manual shows, and compares the output with the page's.

In a code block, a line that starts with `$ ` is a command, and a `\\` at its end continues it. The lines up to the next
command are what a terminal would show. A line of just `...` stands for any lines. Blocks that start with `>>> ` are Python."""
import difflib
import doctest
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HOTPACK_BUILD", ROOT / "build")).resolve()
PROGRAMS = ["hotpack", "example-search", "example-count"]

CODE_BLOCK = re.compile(r"^```\w*\n(?P<fenced>(?s:.*?))^```$|(?<=\n\n)(?P<indented>    .*\n(?:\n*    .*\n)*)", re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Ends a command's output with its status, and hands that status on to an `echo $?`.
REPORT_STATUS = "status=$?; printf '\\0%d\\0' $status; (exit $status)"


def on_screen(text, mask):
    lines = [line.expandtabs().rstrip() for line in text.rstrip().splitlines()]
    return [re.sub(mask, "<masked>", line) for line in lines] if mask else lines


def matches(shown, printed):
    pattern = "".join(r"(?:.*\n)+?" if line.strip() == "..." else re.escape(line) + "\n" for line in shown)
    return re.fullmatch(pattern, "".join(line + "\n" for line in printed)) is not None


class Page:
    """`checkout` is a temporary folder with a copy of docs/ and with the programs in build/. The commands start in `folder`."""

    def __init__(self, name, text, checkout, folder):
        self.name, self.text, self.checkout, self.folder = name, text, checkout, folder
        self.blocks = [block["fenced"] or textwrap.dedent(block["indented"] or "") for block in CODE_BLOCK.finditer(text)]

    def check_commands(self, mask=None):
        """All run in one shell. One may fail only if `echo $?` follows. What the pattern `mask` matches may differ."""
        steps = [step for block in self.blocks for step in COMMAND.findall(block)]
        assert steps, f"{self.name} shows no commands"
        assert len(steps) == len(re.findall(r"^\s*\$ ", self.text, re.MULTILINE)), f"{self.name} has a command outside its blocks"
        script = "".join(f"{command}\n{REPORT_STATUS}\n" for command, _ in steps)
        environment = {**os.environ, "PATH": f"{self.checkout / 'build'}:{Path(sys.executable).parent}:{os.environ['PATH']}"}
        pieces = subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=self.folder, env=environment, encoding="utf-8",
                                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout.split("\0")
        assert len(pieces) == 2 * len(steps) + 1, f"{self.name}: the shell ended early\n{pieces[-1]}"
        following = [command for command, _ in steps[1:]] + [""]
        for (command, text), output, status, then in zip(steps, pieces[0::2], pieces[1::2], following):
            shown, printed = on_screen(text, mask), on_screen(output, mask)
            difference = "\n".join(difflib.unified_diff(shown, printed, "shown", "printed", lineterm=""))
            assert matches(shown, printed), f"{self.name}: $ {command}\n{difference}"
            assert status == "0" or then == "echo $?", f"{self.name}: $ {command}\nexit status {status}"

    def check_python(self):
        """As one doctest. Returns the names that it has defined."""
        session = "\n".join(block for block in self.blocks if block.startswith(">>> "))
        test = doctest.DocTestParser().get_doctest(session, {}, self.name, self.name, 0)
        assert test.examples, f"{self.name} shows no Python"
        report = []
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(self.folder)
            result = doctest.DocTestRunner(verbose=False).run(test, out=report.append, clear_globs=False)
        assert result.failed == 0, "".join(report)
        return test.globs


@pytest.fixture
def page(tmp_path_factory):
    """page("docs/x.md", folder="docs/tutorial").check_commands(). `text` takes the place of the file's."""
    def open_page(name, folder=".", text=None):
        checkout = tmp_path_factory.mktemp("checkout")
        shutil.copytree(ROOT / "docs", checkout / "docs")
        (checkout / "build").mkdir()
        for program in PROGRAMS:
            (checkout / "build" / program).symlink_to(BUILD / program)
        return Page(name, (ROOT / name).read_text(encoding="utf-8") if text is None else text, checkout, checkout / folder)
    return open_page
