"""Graphs, dicts and files as problems."""

import datetime
import fractions
import math
import types

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import slackline


def test_a_graph_gets_the_plan_worked_out_on_paper(chain):
    plan = slackline.solve(chain, cores=2, deadline=8)
    assert (plan.outcome, plan.objective, plan.algorithm) == ("optimal", "energy", "auto")
    assert (plan.energy, plan.makespan, plan.deadline) == approx((1, 8, 8))
    assert (plan.bound, plan.lower_bound, plan.gap) == approx((1, 1, 0), abs=1e-4)
    assert plan.flat_out_energy == approx(4)
    assert plan.slots["b"][1:4] == approx((2, 8, 0.5))


def test_slots_go_by_the_callers_own_keys():
    keys = [1, "1", (0, "x"), frozenset({2}), object(), "", 2.5]
    graph = nx.path_graph(keys, nx.DiGraph)
    nx.set_node_attributes(graph, {key: n + 1 for n, key in enumerate(keys)}, "work")
    plan = slackline.solve(graph, deadline=56)
    assert list(plan.slots) == keys
    assert [slot.finish - slot.start for slot in plan.slots.values()] == approx(range(2, 16, 2))
    assert slackline.check(graph, plan, deadline=56)


@pytest.mark.parametrize(
    "work",
    [3, 3.0, "3", np.int64(3), np.float32(3), fractions.Fraction(3), datetime.timedelta(seconds=3)],
    ids=repr,
)
def test_any_kind_of_number_is_work(work):
    graph = nx.DiGraph()
    graph.add_node("a", work=work, note=None, payload=object(), done=False, shape={"x": 1})
    for problem in (graph, {"tasks": {"a": {"work": work}}}):
        assert slackline.solve(problem, deadline=6).energy == approx(0.75)


@pytest.mark.parametrize(
    "work", [-1, math.nan, math.inf, 10**400, "lots", True, object(), np.timedelta64(3, "ms")]
)
def test_what_is_no_work_is_refused_with_the_task(work):
    graph = nx.DiGraph()
    graph.add_nodes_from([("sound", {"work": 1}), ("culprit", {"work": work})])
    for problem in (graph, {"tasks": {"culprit": {"work": work}}}):
        with pytest.raises(slackline.InputError, match="culprit") as raised:
            slackline.solve(problem, deadline=6)
        assert raised.value.line is None


def test_attributes_follow_the_rules_of_graph_files():
    graph = nx.DiGraph([("a", "b")])
    graph.add_node("a", wcet="2ms", deadline="3ms", effort=0.001)
    graph.add_node("b", wcet="4ms", effort=0.001)
    assert slackline.solve(graph, deadline="20ms").slots["a"].finish == approx(0.003)
    assert slackline.solve(graph, slack=2, work_from="effort").deadline == approx(0.004)


def test_a_number_under_an_unknown_name_is_not_taken_for_work_1():
    graph = nx.DiGraph()
    graph.add_node("a", effort=7)
    with pytest.raises(slackline.InputError, match=r"effort.*work_from="):
        slackline.solve(graph, deadline=8)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_edges_carry_data(kind):
    graph = kind()
    graph.add_node("a", work=1, cores=[0])
    graph.add_node("b", work=1, cores={1})
    graph.add_edge("a", "b", data="4MB")
    plan = slackline.solve(graph, cores=2, bandwidth="2MB/s", objective="makespan")
    assert (plan.makespan, plan.bound) == approx((4, 4), rel=1e-4)
    assert (plan.deadline, plan.objective) == (None, "makespan")


def test_a_view_is_a_graph(chain):
    chain.add_node("c", work=100)
    plan = slackline.solve(chain.subgraph("ab").reverse(copy=False), deadline=8)
    assert plan.energy == approx(1)
    assert plan.slots["a"].start == approx(6)


def test_graphs_that_are_no_task_graphs_are_refused(chain):
    with pytest.raises(slackline.InputError, match="undirected"):
        slackline.solve(chain.to_undirected(), deadline=8)
    with pytest.raises(slackline.InputError, match="no tasks"):
        slackline.solve(nx.DiGraph(), deadline=8)
    chain.add_edge("b", "a")
    with pytest.raises(slackline.InputError, match=r'^<graph>: .*cycle: "a" -> "b"'):
        slackline.solve(chain, deadline=8)
    with pytest.raises(TypeError, match="a problem is"):
        slackline.solve([1, 2], deadline=8)


def test_a_dict_keeps_keys_that_are_not_text():
    tasks = {1: {"work": 1}, 0: {"work": 2, "predecessors": [1]}}
    tasks[5, 6] = types.MappingProxyType({"work": 1, "predecessors": 0})
    tasks["end"] = {"work": 4, "predecessors": [(5, 6)]}
    plan = slackline.solve({"tasks": tasks, "deadline": 16, "mapping": [[1, 0, (5, 6), "end"]]})
    starts = {key: slot.start for key, slot in plan.slots.items()}
    assert starts == approx({1: 0, 0: 2, (5, 6): 6, "end": 8})


def test_listed_tasks_go_by_name_or_else_by_position():
    for names, keys in [(["x", "y"], ["x", "y"]), ([7, 3], [7, 3]), (["x", "x"], [0, 1])]:
        tasks = [{"name": name, "work": 1} for name in names]
        assert list(slackline.solve({"tasks": tasks}, deadline=2).slots) == keys
    assert list(slackline.solve({"tasks": [{"work": 1}]}, deadline=2).slots) == [0]


def test_node_link_data_is_a_dict_too(chain):
    data = nx.node_link_data(nx.relabel_nodes(chain, {"a": 9, "b": 4}), edges="edges")
    assert slackline.solve(data, deadline=8).slots[4].start == approx(2)


def test_a_dict_that_holds_itself_is_refused():
    problem = {"tasks": []}
    problem["tasks"].append(problem)
    with pytest.raises(slackline.InputError, match="nested"):
        slackline.solve(problem)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_a_file_that_networkx_wrote(chain, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(chain, "--saved é")
    for path in ("--saved é", tmp_path / "--saved é"):
        assert slackline.solve(path, deadline=8).slots["b"].start == approx(2)


def test_an_error_in_a_file_has_its_place(tmp_path):
    path = tmp_path / "tasks.yaml"
    path.write_text("deadline: 4\ntasks:\n  a: {work: 1}\n  b: {work: heavy}\n")
    with pytest.raises(ValueError, match="heavy") as raised:
        slackline.solve(path)
    error = raised.value
    assert isinstance(error, slackline.InputError)
    assert (error.file, error.line, str(error)) == (str(path), 4, f"{path}:4: {error.cause}")


def test_doubts_are_warnings_and_assumptions_are_notes(chain, caplog):
    with pytest.warns(slackline.InputWarning, match="counts as cycles") as caught:
        slackline.solve(chain, platform="rk3399", slack=2, budget=0)
    assert caught[0].filename == __file__
    with caplog.at_level("INFO", "slackline"):
        plan = slackline.solve(nx.path_graph(2, nx.DiGraph), deadline=4)
    assert "work 1" in plan.notes[0] and plan.notes[0] in str(plan)
    assert "note: &lt;graph&gt;: " in plan._repr_html_()
    assert caplog.messages == list(plan.notes)
