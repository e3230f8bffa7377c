"""The command line's manners on terminals and pipes."""
import os
import pty
import signal
import subprocess

import pytest


@pytest.fixture
def cover(build, tmp_path):
    (tmp_path / "examples.pl").write_text("".join(f"e({number}).\n" for number in range(3000)))
    (tmp_path / "data.pl").write_text("until(End) :- repeat, get_time(Now), Now >= End, !.")

    def command(queries):
        (tmp_path / "queries.pl").write_text(queries)
        return [build / "hotpack", "cover", tmp_path / "data.pl", "--examples", tmp_path / "examples.pl", "--queries",
                tmp_path / "queries.pl"]
    return command


def on_terminal(command, **environment):
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env={"TERM": "xterm", **environment}):
        os.close(theirs)
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:
            pass  # How Linux says that the other end has closed.
    os.close(ours)
    return shown


def test_progress_is_for_terminals_only(cover):
    slow = cover(":- batch([1]).\n" + "e(_) :- get_time(T), End is T + 0.2, until(End). :- flush.\n" * 5)
    # A fast machine spends more than the default while it waits.
    slow += ["--max-inferences", "1000000000000"]
    shown = on_terminal(slow)
    assert b"\rAnswering [###" in shown and shown.endswith(b"\r\033[K")
    assert subprocess.run(slow, capture_output=True, check=True).stderr == b""


def test_colour_respects_no_color(cover):
    warning = cover("e(_) :- gone.")
    assert b"\033[1;33mwarning:" in on_terminal(warning)
    assert on_terminal(warning, NO_COLOR="1").startswith(b"warning: gone/0")


@pytest.mark.parametrize("restore_signals", [True, False])
def test_a_closed_pipe_ends_it_quietly(cover, restore_signals):
    with subprocess.Popen([*cover("e(_).\n" * 200), "--format", "jsonl"], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          restore_signals=restore_signals) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", -signal.SIGPIPE)


def test_ctrl_c_leaves_whole_lines(cover):
    with subprocess.Popen([*cover("e(_). :- flush.\n" * 5000), "--format", "jsonl"], stdout=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        output = process.stdout.read(100)
        process.send_signal(signal.SIGINT)
        output += process.stdout.read()
    assert process.returncode == -signal.SIGINT
    assert output.endswith(b"]}\n") and output.count(b"\n") < 5000


def test_help_has_examples(build):
    def output(*words):
        return subprocess.run([build / "hotpack", *words], capture_output=True, text=True, check=True).stdout
    assert output("--version").startswith("hotpack 0.")
    for command in ("cover", "values", "learn", "predict", "features", "shard", "compare", "explain", "run", "demo"):
        assert f"\n  hotpack {command} " in output("--help")
        assert f"Example:\n  hotpack {command} " in output(command, "--help")
