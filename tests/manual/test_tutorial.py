"""The tutorial, the README and the user's pages show what hotpack really prints and draws."""
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = "docs/tutorial"
# Most pages run in the tutorial's folder. The tutorial itself, and the pages on internals, have tests of their own.
FOLDERS = {"library.md": ".", "tables.md": ".", "rules.md": "docs/rules", "values.md": "docs/values",
           "graphs.md": "docs/graphs"}
TESTED_APART = ("tutorial.md", "architecture.md", "design.md")


def pages_showing(prompt):
    return sorted(path.name for path in (ROOT / "docs").glob("*.md")
                  if re.search(rf"^\s*{re.escape(prompt)} ", path.read_text(encoding="utf-8"), re.MULTILINE))


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_tutorial_runs_and_draws_its_pictures(page):
    tutorial = page("docs/tutorial.md")
    tutorial.check_commands()
    for name in "features.svg", "tree.svg":
        assert f"({name})" in tutorial.text
        assert (tutorial.checkout / "build/parcels" / name).read_text(encoding="utf-8") == text_of(name)


@pytest.mark.parametrize("name", [name for name in pages_showing("$") if name not in TESTED_APART])
def test_the_commands_print_what_is_shown(page, name):
    page("docs/" + name, FOLDERS.get(name, DATA)).check_commands()


@pytest.mark.parametrize("name", pages_showing(">>>"))
def test_the_python_gives_what_is_shown(page, name):
    page("docs/" + name, FOLDERS[name] if name in ("values.md", "graphs.md") else DATA).check_python()


def test_the_readme_runs(page):
    page("README.md").check_commands()


def test_the_page_of_settings_is_made_from_their_table(page):
    compare = "hotpack settings | diff - <(sed -n '/^## For/,$p' docs/settings.md)"
    page("settings", text=f"```\n$ {compare}\n```\n").check_commands()


def test_the_picture_of_importance_is_that_of_the_forest(page):
    learn = "hotpack learn item.csv contains.csv parcels.s --examples broken.csv --method forest --format svg"
    page("forest", DATA, f"```\n$ {learn} | cmp - ../importance.svg\n```\n").check_commands()


def test_the_speed_chart_is_drawn_from_the_current_figures():
    draw = "from pathlib import Path; from speed_chart import speed_chart; print(speed_chart(Path('../docs')), end='')"
    drawn = subprocess.check_output([sys.executable, "-B", "-X", "utf8", "-c", draw], cwd=ROOT / "bench", encoding="utf-8")
    assert drawn == text_of("speed.svg")
    figures = re.findall(r">([\d.,]+×)<", drawn)
    assert figures
    for figure in figures:
        assert f"| {figure} |" in (ROOT / "docs/performance.md").read_text(encoding="utf-8")


def test_each_benchmark_has_its_place_in_the_manual():
    sections = subprocess.check_output([sys.executable, "-B", "-c", "import report; print(*report.SECTIONS)"], cwd=ROOT / "bench")
    places = re.findall(r"<!-- bench:(\S+) -->", text_of("performance.md") + text_of("graphs.md"))
    assert sorted(places) == sorted(sections.decode().split())


@pytest.mark.parametrize("right, wrong", [
    ("covers 5 of 5", "covers 4 of 5"),
    ("11 of 12 correct", "12 of 12 correct"),
    ("+--no:  neg [3/3]\n", ""),
    ("broken(203)     neg\n", "broken(203)     neg\n4       broken(204)     neg\n"),
    ("--folds 12", "--fold 12"),
    ("--format svg > tree.svg", "--format png > tree.svg 2> /dev/null"),
    ("$ cd build/parcels", "$ exit")])
def test_a_wrong_command_or_output_is_noticed(page, right, wrong):
    # Its first part takes seconds.
    text = re.sub("## Who will come back.*## Why do", "## Why do", page("docs/tutorial.md").text, flags=re.DOTALL)
    assert right in text
    with pytest.raises(AssertionError):
        page("docs/tutorial.md", text=text.replace(right, wrong)).check_commands()


def test_wrong_python_is_noticed(page):
    text = page("docs/learners.md").text.replace("([2, 6], [1, 2])", "([2, 6], [1, 3])")
    with pytest.raises(AssertionError, match="Expected"):
        page("docs/learners.md", DATA, text).check_python()


def test_a_mask_hides_only_what_it_matches(page):
    text = "An indented block:\n\n    $ echo 3 queries in 0.25 s\n    3 queries in 0.5 s\n"
    page("timed", text=text).check_commands(mask=r"[\d.]+ s")
    with pytest.raises(AssertionError, match="printed"):
        page("timed", text=text.replace("echo 3", "echo 4")).check_commands(mask=r"[\d.]+ s")


@pytest.mark.parametrize("text", ["Prose alone.\n", "```\n$ true\n```\n1. A list:\n   $ false\n"])
def test_commands_that_would_not_run_are_noticed(page, text):
    with pytest.raises(AssertionError, match="no commands|outside its blocks"):
        page("unread", text=text).check_commands()
