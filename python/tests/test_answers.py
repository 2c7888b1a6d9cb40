"""Plans, verdicts and sweeps."""

import pickle
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from pytest import approx

import slackline
from slackline import Slot

SVG = "{http://www.w3.org/2000/svg}svg"


def test_rows_give_each_tasks_cluster_and_energy():
    clusters = [
        {"name": "little", "cores": 2, "levels": {1: "1W"}},
        {"name": "big", "cores": 1, "levels": {4: "10W"}},
    ]
    tasks = {"light": {"work": 2}, "heavy": {"work": 8}}
    plan = slackline.solve({"tasks": tasks}, platform={"clusters": clusters}, deadline=2)
    frame = pd.DataFrame(plan.rows())
    assert frame.equals(plan.to_pandas())
    assert list(frame.task) == ["light", "heavy"] and list(frame.cluster) == ["little", "big"]
    assert list(frame.energy) == approx([2, 20]) and frame.energy.sum() == approx(plan.energy)


def test_a_notebook_gets_a_gantt_chart_with_names_as_text(chain):
    plan = slackline.solve(nx.relabel_nodes(chain, {"b": "<b>&"}), deadline=8)
    chart = ElementTree.fromstring(plan._repr_svg_())
    assert chart.tag == SVG and "<b>&" in "".join(chart.itertext())
    assert plan.to_svg() in plan._repr_html_()
    assert repr(plan).startswith("Plan(outcome='optimal', energy=1, makespan=8")
    assert "energy" in str(plan).lower() and "\x1b" not in str(plan)


def test_no_plan_is_an_error_with_a_deadline_that_works(chain):
    with pytest.raises(slackline.InfeasibleError, match="try deadline=4") as raised:
        slackline.solve(chain, deadline=3)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.outcome, error.workable_deadline) == ("infeasible", approx(4))
    assert isinstance(error, slackline.NoPlanError) and str(error) == str(raised.value)


def test_answers_pass_between_processes(chain):
    plan = slackline.solve(chain, deadline=8)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(plan))))
    for part in (str, repr, slackline.Plan.rows, slackline.Plan.to_svg, slackline.Plan.to_json):
        assert part(copy) == part(plan)
    swept = slackline.sweep(chain, values=[4, 8])
    assert pickle.loads(pickle.dumps(swept)).rows() == swept.rows()


def test_check_takes_a_plan_in_every_form(chain, tmp_path):
    plan = slackline.solve(chain, deadline=8)
    saved, graph_file = tmp_path / "plan.json", tmp_path / "graph.gml"
    saved.write_text(plan.to_json())
    nx.write_gml(chain, graph_file)
    frame = plan.to_pandas()
    forms = [plan, saved, plan.slots, list(plan.slots.values()), plan.rows()[::-1], frame]
    forms += [frame.astype({"level": float}), frame[::-1].set_index("task")]
    for problem in (chain, graph_file):
        for form in forms:
            verdict = slackline.check(problem, form, deadline=8)
            assert verdict.valid and (verdict.energy, verdict.makespan) == approx((1, 8)), form


def test_check_finds_slots_by_key_whatever_the_order():
    graph = nx.DiGraph([(1, 0)])
    nx.set_node_attributes(graph, {1: 1, 0: 3}, "work")
    slots = {0: Slot(core=0, start=1, finish=4, speed=1), 1: (0, 0, 1, 1)}
    assert slackline.check(graph, slots, deadline=4).energy == approx(4)
    with pytest.raises(slackline.InputError, match="slot for 2"):
        slackline.check(graph, {**slots, 2: slots[0]}, deadline=4)
    with pytest.raises(TypeError, match="a plan is"):
        slackline.check(graph, 7, deadline=4)


def test_check_lists_what_a_plan_breaks(chain):
    slots = {"a": Slot(0, 0, 1, 1), "b": Slot(1, 0.5, 3.5, 1)}
    verdict = slackline.check(chain, slots, deadline=3)
    assert not verdict and verdict.energy is None
    assert len(verdict.violations) == 2 and all('"b"' in line for line in verdict.violations)
    assert "no slot" in str(slackline.check(chain, {"a": slots["a"]}, deadline=8))


def test_a_search_starts_from_an_earlier_plan(tangle):
    board = {"platform": "rk3399", "slack": 1.3}
    earlier = slackline.solve(tangle, budget="300ms", **board)
    reordered = nx.DiGraph()
    reordered.add_nodes_from(reversed(list(tangle.nodes(data=True))))
    reordered.add_edges_from(tangle.edges)
    later = slackline.solve(
        reordered, platform="rk3399", deadline=earlier.deadline, budget=0, start_from=earlier
    )
    assert later.energy <= earlier.energy * (1 + 1e-9)


def test_a_sweep_has_a_plan_at_each_point_that_allows_one(chain):
    swept = slackline.sweep(chain, values=[16, 2, "8s"])
    assert [(value, outcome) for value, outcome, _ in swept] == [
        (2, "infeasible"),
        (8, "optimal"),
        (16, "optimal"),
    ]
    assert swept[0].plan is None and swept[2].plan.slots["b"].finish == approx(16)
    frame = swept.to_pandas().dropna()
    assert list(frame.deadline) == [8, 16] and list(frame.energy) == approx([1, 0.25])
    assert ElementTree.fromstring(swept._repr_svg_()).tag == SVG and "saves 75" in str(swept)
    with pytest.raises(slackline.InfeasibleError):
        slackline.sweep(chain, values=[1, 2])


def test_a_sweep_over_cores_and_over_energy_limits():
    problem = {"tasks": {name: {"work": 1} for name in "ab"}}
    rows = slackline.sweep(problem, over="cores", values=range(1, 3), deadline=2).rows()
    assert [(row["cores"], row["energy"]) for row in rows] == [(1, approx(2)), (2, approx(0.5))]
    rows = slackline.sweep(problem, over="energy-limit", values=[0.5, 2]).rows()
    assert [row["energy_limit"] for row in rows] == [0.5, 2]
    assert [row["makespan"] for row in rows] == approx([2, 1], rel=1e-3)
