import random
import socket
import subprocess
import sysconfig
import time
from pathlib import Path

import networkx as nx
import pytest

COMMAND = Path(sysconfig.get_path("scripts"), "slackline")
PATIENCE = 120
"""Seconds to wait for what should happen at once."""


@pytest.fixture
def chain():
    """With a deadline of 8 both run at speed 0.5, on an energy of 0.25 and 0.75."""
    graph = nx.DiGraph([("a", "b")])
    nx.set_node_attributes(graph, {"a": 1, "b": 3}, "work")
    return graph


@pytest.fixture
def tangle():
    """On a board, no search proves a plan for it optimal."""
    chance = random.Random(5)
    graph = nx.DiGraph()
    for node in range(300):
        graph.add_node(node, work=chance.uniform(1e6, 9e6))
        graph.add_edges_from((before, node) for before in chance.sample(range(node), min(node, 2)))
    return graph


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def command():
    def run(*arguments):
        line = [COMMAND, *map(str, arguments)]
        return subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, check=False)

    return run


@pytest.fixture
def free_address():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()


@pytest.fixture
def server(free_address):
    """The address of a service that the wheel's own command runs."""
    address = "{}:{}".format(*free_address)
    line = [COMMAND, "serve", "--listen", address, "--metrics-listen", "127.0.0.1:0"]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            give_up = time.monotonic() + PATIENCE
            while not _accepts(free_address):
                assert process.poll() is None and time.monotonic() < give_up
                time.sleep(0.02)
            yield address
        finally:
            process.kill()


def _accepts(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0
