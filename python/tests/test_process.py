"""Threads, signals, the interpreter's exit, and the command."""

import doctest
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata, resources

import networkx as nx
import pytest
from pytest import approx

import slackline
from slackline._invocation import Invocation

ENDLESS = {"platform": "rk3399", "slack": 1.3, "budget": "10min", "target_gap": 0}


def signal_once_native(number):
    """Sends a signal from a thread that has seen the main one stay in the native call.

    That thread could not run unless the call had released the GIL.
    """

    def watch():
        sightings = 0
        while sightings < 10:
            time.sleep(0.02)
            frame = sys._current_frames()[threading.main_thread().ident]
            sightings = sightings + 1 if frame.f_code is Invocation.run.__code__ else 0
        os.kill(os.getpid(), number)

    threading.Thread(target=watch, daemon=True).start()


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell's background job starts with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def python(code):
    line = [sys.executable, "-c", code]
    return subprocess.run(line, capture_output=True, text=True, timeout=120, check=False)


def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(tangle):
    signal_once_native(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt) as raised:
        slackline.solve(tangle, **ENDLESS)
    assert isinstance(raised.value, slackline.Interrupted)
    assert slackline.check(tangle, raised.value.plan, platform="rk3399", slack=1.3)
    assert slackline.solve(tangle, **{**ENDLESS, "budget": "1ms"}).energy > 0


def test_ctrl_c_ends_a_sweep_and_a_call_to_a_server(tangle, server):
    for call, keywords in [(slackline.sweep, {}), (slackline.solve, {"server": server})]:
        signal_once_native(signal.SIGINT)
        with pytest.raises(slackline.Interrupted):
            call(tangle, **ENDLESS, **keywords)


def test_what_another_signals_handler_raises_comes_through(tangle):
    def expire(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGUSR1, expire)
    try:
        signal_once_native(signal.SIGUSR1)
        with pytest.raises(TimeoutError):
            slackline.solve(tangle, **ENDLESS)
    finally:
        signal.signal(signal.SIGUSR1, before)


def test_calls_from_many_threads_keep_apart(chain):
    deadlines = range(8, 40, 2)
    with ThreadPoolExecutor(8) as pool:
        plans = pool.map(lambda deadline: slackline.solve(chain, deadline=deadline), deadlines)
    assert [plan.energy for plan in plans] == approx([64 / each**2 for each in deadlines])


def test_the_interpreter_ends_cleanly_after_an_ilp_was_cut_short(tangle, tmp_path):
    path = tmp_path / "graph.gml"
    nx.write_gml(tangle.subgraph(range(40)), path)
    done = python(
        "import contextlib, slackline\n"
        "with contextlib.suppress(slackline.NoPlanError):\n"
        f"    slackline.solve({str(path)!r}, cores=3, levels='0.1..1/8', slack=1.5,\n"
        "                    algorithm='ilp-d-sched', budget='50ms')\n"
        "raise SystemExit(7)"
    )
    assert done.returncode == 7, done.stderr


def test_networkx_and_pandas_are_optional():
    done = python(
        "import sys; sys.modules.update(networkx=None, pandas=None, numpy=None)\n"
        "sys.modules.update(typing_extensions=None)\n"
        "import slackline\n"
        "print(slackline.solve({'tasks': {'a': {'work': 1}}}, deadline=1).rows()[0]['task'])"
    )
    assert done.stdout == "a\n", done.stderr
    assert all("extra ==" in requirement for requirement in metadata.requires("slackline"))


def test_the_wheel_brings_the_command(command, examples):
    assert command("--version").stdout.split() == ["slackline", slackline.__version__]
    late = command("solve", examples / "build.dot", "--deadline", "1e-3")
    assert (late.returncode, "--deadline" in late.stderr) == (3, True)
    assert command("solve", "--nonsense").returncode == 2


def test_the_wheel_brings_its_types():
    assert all(
        (resources.files(slackline) / name).is_file() for name in ("py.typed", "_native.pyi")
    )


def test_the_examples_in_the_docs_hold(examples, monkeypatch):
    monkeypatch.chdir(examples.parent)
    page = (examples.parent / "docs/python.md").read_text(encoding="utf-8").replace("```", "\n")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for text in (page, slackline.__doc__):
        failed, attempted = runner.run(doctest.DocTestParser().get_doctest(text, {}, "", None, 0))
        assert attempted > 0 and failed == 0
