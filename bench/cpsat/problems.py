"""Seeded, workflow-like problems for the built-in boards, and their form after `convert`."""

import random
from dataclasses import dataclass
from typing import Any

MEDIAN_CYCLES = 2e6
STAGE_SPREAD = 0.8
"""The deviation of the logarithm of a stage's typical work."""
TASK_SPREAD = 0.4
"""The same of a task's work, within its stage."""
JOIN_CHANCE = 0.25
"""How often a stage is one task that gathers the stage before."""


@dataclass(frozen=True)
class Recipe:
    tasks: int
    board: str
    slack: float

    @property
    def name(self) -> str:
        return f"{self.tasks} tasks on {self.board}, slack {self.slack}"

    def document(self, seed: int) -> dict[str, Any]:
        """A problem file: stages of like tasks, that fan out from and gather the stage before."""
        chance = random.Random(f"{seed} {self.name}")
        widest = round(3 * self.tasks**0.5)
        tasks: list[dict[str, Any]] = []
        before = range(0)
        while len(tasks) < self.tasks:
            is_join = len(before) > 1 and chance.random() < JOIN_CHANCE
            width = 1 if is_join else min(chance.randint(2, widest), self.tasks - len(tasks))
            typical = MEDIAN_CYCLES * chance.lognormvariate(0, STAGE_SPREAD)
            for _ in range(width):
                count = len(before) if is_join else min(len(before), chance.randint(1, 3))
                work = round(typical * chance.lognormvariate(0, TASK_SPREAD))
                tasks.append({"work": work, "predecessors": sorted(chance.sample(before, count))})
            before = range(len(tasks) - width, len(tasks))
        return {"tasks": tasks, "platform": self.board, "slack": self.slack}


RECIPES = (
    Recipe(20, "hikey", 1.5),
    Recipe(20, "rk3399", 1.2),
    Recipe(100, "hikey", 1.2),
    Recipe(100, "rk3399", 2.0),
    Recipe(500, "hikey", 2.0),
    Recipe(500, "rk3399", 1.2),
)


@dataclass(frozen=True)
class Level:
    """One speed of one cluster."""

    cluster: int
    speed: float
    rate: float
    """The work that a core does in a second."""
    cost: float
    """The energy of a unit of work, above that of idling for as long."""


@dataclass(frozen=True)
class Problem:
    """Tasks in topological order, on clusters that each have one clock."""

    work: list[float]
    predecessors: list[list[int]]
    deadline: float
    cores: list[int]
    levels: list[Level]
    idle_energy: float

    @staticmethod
    def from_request(request: dict[str, Any]) -> "Problem":
        """Reads a `SolveRequest`, without the levels that a faster and no dearer one replaces."""
        problem = request["problem"]
        clusters = problem["platform"]["clusters"]
        levels = []
        for position, cluster in enumerate(clusters):
            for level in cluster["levels"]:
                rate = level["speed"] * cluster.get("workPerCycle", 1.0)
                cost = (level["power"] - cluster.get("idlePower", 0.0)) / rate
                levels.append(Level(position, level["speed"], rate, cost))
        idle_power = sum(cluster["cores"] * cluster.get("idlePower", 0.0) for cluster in clusters)
        return Problem(
            work=[task["work"] for task in problem["tasks"]],
            predecessors=[task.get("predecessors", []) for task in problem["tasks"]],
            deadline=problem["deadline"],
            cores=[cluster["cores"] for cluster in clusters],
            levels=[a for a in levels if not any(_replaces(b, a) for b in levels)],
            idle_energy=idle_power * problem["deadline"],
        )


def _replaces(a: Level, b: Level) -> bool:
    return a.cluster == b.cluster and a.rate > b.rate and a.cost <= b.cost * (1 + 1e-9)
