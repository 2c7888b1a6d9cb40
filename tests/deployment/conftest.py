"""Tests of the service among real infrastructure, all on loopback. .ci/deployment runs them."""

from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--binary", type=Path, required=True, help="the slackline to test")


@pytest.fixture(scope="session")
def binary(request: pytest.FixtureRequest) -> str:
    return str(request.config.getoption("--binary").resolve())
