"""Slackline beside SAGA's HEFT and CPoP, on the same graphs and processors, for makespan and time.

    pip install networkx numpy pydantic pysmt
    pip install --no-deps anrg-saga==2.0.2
    python python/examples/saga_comparison.py

SAGA's other dependencies are for drawing and data sets, and one of them needs Graphviz's headers.
Every schedule is verified by `slackline.check`, which also shows that the two models agree.
"""

import random
import time
from itertools import combinations
from typing import NamedTuple

import networkx as nx
from saga import Network, Scheduler, TaskGraph
from saga.schedulers import CpopScheduler, HeftScheduler

import slackline

SIZES = (10, 30, 100, 300)
SPEEDS = (1.0, 1.0, 2.0, 3.0)
"""Of the processors, each a cluster of one core."""
BANDWIDTH = 2.0
BUDGET = "10ms"

PLATFORM = {
    "clusters": [{"cores": 1, "levels": [speed]} for speed in SPEEDS],
    "link": {"bandwidth": BANDWIDTH},
}
NETWORK = Network.create(
    nodes=[(str(core), speed) for core, speed in enumerate(SPEEDS)],
    edges=[(str(a), str(b), BANDWIDTH) for a, b in combinations(range(len(SPEEDS)), 2)],
)


class Run(NamedTuple):
    makespan: float
    seconds: float

    def __str__(self) -> str:
        return f"{self.makespan:.1f} in {1e3 * self.seconds:.1f} ms"


def generate(size: int) -> "nx.DiGraph[str]":
    """A random graph with one source and one sink, as SAGA wants. `weight` is work, or data."""
    chance = random.Random(size)
    graph: nx.DiGraph[str] = nx.DiGraph()
    for task in range(size):
        earlier = list(graph)
        graph.add_node(f"t{task}", weight=chance.uniform(1, 10))
        if task < size - 1:
            predecessors = chance.sample(earlier, min(task, chance.randint(1, 3)))
        else:
            predecessors = [name for name in earlier if not graph.succ[name]]
        for before in predecessors:
            graph.add_edge(before, f"t{task}", weight=chance.uniform(1, 10))
    return graph


def verified(graph: "nx.DiGraph[str]", slots: dict[str, slackline.Slot]) -> float:
    """The makespan of a valid schedule."""
    verdict = slackline.check(graph, slots, platform=PLATFORM, objective="makespan")
    if verdict.makespan is None:
        raise RuntimeError(f"a schedule is not valid:\n{verdict}")
    return verdict.makespan


def by_saga(graph: "nx.DiGraph[str]", scheduler: Scheduler) -> Run:
    """The time leaves out converting the graph, which Slackline's includes."""
    tasks = TaskGraph.from_nx(graph)
    began = time.perf_counter()
    schedule = scheduler.schedule(NETWORK, tasks)
    seconds = time.perf_counter() - began
    slots = {
        task.name: slackline.Slot(int(core), task.start, task.end, SPEEDS[int(core)])
        for core, scheduled in schedule.items()
        for task in scheduled
    }
    return Run(verified(graph, slots), seconds)


def by_slackline(graph: "nx.DiGraph[str]") -> tuple[Run, float]:
    """Also the bound: no schedule ends sooner."""
    began = time.perf_counter()
    plan = slackline.solve(graph, platform=PLATFORM, objective="makespan", budget=BUDGET)
    seconds = time.perf_counter() - began
    return Run(verified(graph, dict(plan.slots)), seconds), plan.bound


def main() -> None:
    print("| tasks | SAGA's HEFT | SAGA's CPoP | Slackline | proved bound |")
    print("|---|---|---|---|---|")
    for size in SIZES:
        graph = generate(size)
        heft, cpop = by_saga(graph, HeftScheduler()), by_saga(graph, CpopScheduler())
        ours, bound = by_slackline(graph)
        print(f"| {size} | {heft} | {cpop} | {ours} | {bound:.1f} |")


if __name__ == "__main__":
    main()
