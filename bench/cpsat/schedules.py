"""Schedules in whole ticks: their energy, their form as a plan, and a greedy one to start from."""

import math
from itertools import product
from typing import Any, NamedTuple

from problems import Level, Problem

HORIZON = 100_000
"""The deadline in ticks. Durations are rounded up to ticks, so every schedule is a valid plan."""


class Placement(NamedTuple):
    level: Level
    start: int


Schedule = list[Placement]


def ticks(problem: Problem, task: int, level: Level) -> int:
    return math.ceil(problem.work[task] / level.rate / problem.deadline * HORIZON)


def energy(problem: Problem, schedule: Schedule) -> float:
    tasks = zip(problem.work, schedule, strict=True)
    return problem.idle_energy + sum(work * placed.level.cost for work, placed in tasks)


def as_plan(problem: Problem, schedule: Schedule) -> dict[str, Any]:
    """A plan file. Each task takes the core of its cluster that has been free the longest."""
    free = [[0] * cores for cores in problem.cores]
    slots = {}
    for task, (level, start) in sorted(enumerate(schedule), key=lambda pair: pair[1].start):
        cores = free[level.cluster]
        core = cores.index(min(cores))
        cores[core] = start + ticks(problem, task, level)
        seconds = start / HORIZON * problem.deadline
        slots[task] = {
            "core": sum(problem.cores[: level.cluster]) + core,
            "start": seconds,
            "finish": seconds + problem.work[task] / level.rate,
            "speed": level.speed,
        }
    return {"energy": energy(problem, schedule), "slots": [slots[task] for task in sorted(slots)]}


def greedy(problem: Problem) -> Schedule | None:
    """The best list schedule that keeps each cluster at one level throughout."""
    path = list(problem.work)
    for task in reversed(range(len(path))):
        for before in problem.predecessors[task]:
            path[before] = max(path[before], problem.work[before] + path[task])
    order = sorted(range(len(path)), key=lambda task: -path[task])
    choices = [
        [level for level in problem.levels if level.cluster == cluster]
        for cluster in range(len(problem.cores))
    ]
    schedules = (_listed(problem, order, setting) for setting in product(*choices))
    return min(filter(None, schedules), key=lambda found: energy(problem, found), default=None)


def _listed(problem: Problem, order: list[int], setting: tuple[Level, ...]) -> Schedule | None:
    """Each task in turn goes where it finishes soonest. None if one is late."""
    free = [[0] * cores for cores in problem.cores]
    placed: dict[int, Placement] = {}
    finish: dict[int, int] = {}
    for task in order:
        ready = max((finish[before] for before in problem.predecessors[task]), default=0)
        options = [Placement(level, max(ready, min(free[level.cluster]))) for level in setting]
        ends = [start + ticks(problem, task, level) for level, start in options]
        finish[task] = min(ends)
        if finish[task] > HORIZON:
            return None
        level, start = placed[task] = options[ends.index(finish[task])]
        cores = free[level.cluster]
        cores[cores.index(max(time for time in cores if time <= start))] = finish[task]
    return [placed[task] for task in sorted(placed)]
