import os
from pathlib import Path

import pytest

import hotpack

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("HOTPACK_BUILD", ROOT / "build"))


@pytest.fixture
def trains():
    return hotpack.Engine([ROOT / "docs/examples/trains.pl"], examples=[ROOT / "docs/examples/examples.pl"])
