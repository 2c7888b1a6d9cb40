"""Schedules a task graph to meet its deadline on the least energy, with a proved bound.

>>> import slackline
>>> tasks = {"a": {"work": 1}, "b": {"work": 3, "predecessors": ["a"]}}
>>> plan = slackline.solve({"tasks": tasks}, cores=2, deadline=8)
>>> round(plan.energy, 6), round(plan.slots["b"].start, 6)
(1.0, 2.0)
"""

from slackline._commands import check, solve, sweep
from slackline._errors import (
    Error,
    InfeasibleError,
    InputError,
    InputWarning,
    Interrupted,
    NoPlanError,
    ServerError,
)
from slackline._native import VERSION as __version__
from slackline._plan import Plan, Row, Slot
from slackline._sweep import Point, Sweep
from slackline._verdict import Verdict

__all__ = [
    "Error",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Interrupted",
    "NoPlanError",
    "Plan",
    "Point",
    "Row",
    "ServerError",
    "Slot",
    "Sweep",
    "Verdict",
    "__version__",
    "check",
    "solve",
    "sweep",
]
