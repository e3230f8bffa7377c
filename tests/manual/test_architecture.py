"""The pages for contributors show real listings, and name files that exist."""
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# An instruction's offset, a register, and a slot of the frame.
OF_THE_PROCESSOR = r"^ *\d+  |\d+\(%r[sb]p\)|%r\w+"


def test_the_listings_are_what_explain_prints(page):
    page("docs/architecture.md", "docs/architecture").check_commands(mask=OF_THE_PROCESSOR)


def test_the_plans_are_what_explain_prints(page):
    page("docs/design.md", "docs/architecture").check_commands()


@pytest.mark.parametrize("name", ["architecture.md", "contributing.md", "formats.md"])
def test_the_files_and_folders_named_exist(name):
    paths = re.findall(r"`((?:gc|wam|cfjit|llvmgen|runtime|tests)/[\w./]*)`", (ROOT / "docs" / name).read_text(encoding="utf-8"))
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_links_lead_to_pages_and_headings():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = []
    for source in [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", source.read_text(encoding="utf-8")):
            target = source.parent / name if name else source
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{source.name}: {name}#{anchor}")
    assert broken == []
