"""What a call of `slackline.solve` costs beyond the solve, on 1,000 tasks.

    python python/bench/overhead.py

The overhead is the call's wall time less the solver's own `solve_time`. It needs networkx, and a
release build of the package.
"""

import argparse
import random
import time
from collections.abc import Callable
from functools import partial
from statistics import median, quantiles
from typing import Any

import networkx as nx

import slackline

TASKS = 1_000
PREDECESSORS = 2
"""Of each task, drawn from the `REACH` tasks before it."""
REACH = 50
BUDGET = "10ms"


def generate() -> "nx.DiGraph[str]":
    chance = random.Random(1)
    graph: nx.DiGraph[str] = nx.DiGraph()
    for task in range(TASKS):
        graph.add_node(f"task {task}", work=chance.uniform(1e6, 9e6))
        earlier = range(max(0, task - REACH), task)
        for before in chance.sample(earlier, min(PREDECESSORS, len(earlier))):
            graph.add_edge(f"task {before}", f"task {task}")
    return graph


def as_dict(graph: "nx.DiGraph[str]") -> dict[str, Any]:
    tasks = {name: {**graph.nodes[name], "predecessors": list(graph.pred[name])} for name in graph}
    return {"tasks": tasks}


def measure(name: str, call: Callable[[], slackline.Plan], calls: int) -> None:
    """Prints a row of the table."""
    solves, overheads = [], []
    for _ in range(calls):
        began = time.perf_counter()
        plan = call()
        overheads.append(1e3 * (time.perf_counter() - began - plan.solve_time))
        solves.append(1e3 * plan.solve_time)
        del plan
    solve, overhead, high = median(solves), median(overheads), quantiles(overheads, n=10)[-1]
    times = f"{solve:.1f} ms | {overhead:.2f} ms | {high:.2f} ms"
    print(f"| {name} | {times} | {overhead / solve:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description="The overhead of a call on 1,000 tasks.")
    parser.add_argument("--calls", type=int, default=200, help="of each kind; default: 200")
    calls = parser.parse_args().calls
    graph = generate()
    tasks = as_dict(graph)
    solve = partial(slackline.solve, cores=16, budget=BUDGET)
    deadline = solve(graph, slack=2).deadline

    def with_slots() -> slackline.Plan:
        plan = solve(graph, deadline=deadline)
        assert len(plan.slots) == TASKS
        return plan

    print(f"{TASKS} tasks, {graph.number_of_edges()} edges, 16 cores; medians of {calls} calls\n")
    print("| call | solve | overhead | its 90th percentile | overhead / solve |")
    print("|---|---|---|---|---|")
    measure("A networkx graph", lambda: solve(graph, deadline=deadline), calls)
    measure("The same, and reading `slots`", with_slots, calls)
    measure("The graph, with `slack=`", lambda: solve(graph, slack=2), calls)
    measure("A dict", lambda: solve(tasks, deadline=deadline), calls)


if __name__ == "__main__":
    main()
