import os
from pathlib import Path

import pytest

import hotpack

ROOT = Path(__file__).resolve().parents[2]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="a test that is skipped fails")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.skipped and item.config.getoption("no_skips"):
        report.outcome = "failed"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("HOTPACK_BUILD", ROOT / "build"))


@pytest.fixture
def trains():
    return hotpack.Engine([ROOT / "docs/examples/trains.pl"], examples=[ROOT / "docs/examples/examples.pl"])
