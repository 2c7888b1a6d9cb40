"""Starting programs on loopback, and waiting for them."""

import itertools
import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120
GRPC_PORT, METRICS_PORT = 50051, 9464

_hosts = itertools.count(1)


def new_host() -> str:
    """A loopback address that nothing else uses, so that every default port is free on it."""
    high, low = divmod(os.getpid() % (250 * 256), 256)
    return f"127.{high + 1}.{low}.{next(_hosts)}"


def output(*command: str | Path, **options: Any) -> str:
    run = subprocess.run(
        command, capture_output=True, text=True, check=False, **options
    )
    assert run.returncode == 0, f"{command}: {run.stdout}{run.stderr}"
    return str(run.stdout)


def get(url: str) -> str:
    with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE) as response:
        return str(response.read().decode())


def wait_for(what: str, holds: Callable[[], object]) -> None:
    end = time.monotonic() + PATIENCE
    while time.monotonic() < end:
        try:
            if holds():
                return
        except OSError:
            pass
        time.sleep(0.1)
    raise TimeoutError(f"timed out waiting for {what}")


def wait_for_port(host: str, port: int) -> None:
    def accepts() -> bool:
        with socket.create_connection((host, port)):
            return True

    wait_for(f"{host}:{port}", accepts)


@contextmanager
def running(command: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Runs a daemon in the foreground, and kills it at the end."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def replica(binary: str, host: str, *flags: str) -> Iterator[subprocess.Popen[bytes]]:
    """A server that is ready, on the default ports of `host`."""
    ports = [f"--listen={host}:{GRPC_PORT}", f"--metrics-listen={host}:{METRICS_PORT}"]
    with running([binary, "serve", *ports, *flags]) as process:
        wait_for("a replica", lambda: get(f"http://{host}:{METRICS_PORT}/readyz"))
        yield process


def metric(host: str, prefix: str) -> float:
    """The sum of a replica's series that start with `prefix`."""
    lines = get(f"http://{host}:{METRICS_PORT}/metrics").splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith(prefix))
