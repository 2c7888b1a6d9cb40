"""`solve`, `check` and `sweep`: the commands of those names, as functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from slackline._errors import Error, NoPlanError
from slackline._invocation import Invocation
from slackline._keywords import (
    CheckKeywords,
    PlanSource,
    ProblemSource,
    SolveKeywords,
    SweepKeywords,
)
from slackline._native import Call
from slackline._plan import Plan
from slackline._sweep import Point, Sweep
from slackline._verdict import Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(problem: ProblemSource, **keywords: Unpack[SolveKeywords]) -> Plan:
    """Plans a problem: a networkx graph, the path of a file, or a dict laid out as a JSON file.

    The keywords are the flags of `slackline solve`, with `_` for `-`. A value is a number, or text
    with a unit. The usual ones:

        deadline="16.6ms", or slack=1.5 times the makespan at top speed
        objective="makespan" for the soonest finish, with an optional energy_limit="3mJ"
        platform="rk3399", a file or a dict; or cores=4, speeds=("200MHz", "1.8GHz"), top_power="2W"
        bandwidth="1.6GB/s", latency="5us", switch_time="100us"
        budget="10ms", target_gap=0.01, start_from=an_earlier_plan
        server="host:50051" to solve on a running service

    Raises:
        InputError: The problem or a value is wrong.
        InfeasibleError: It is proved that there is no plan.
        NoPlanError: None was found.
        ServerError: The server gave no answer.
        Interrupted: On Ctrl-C. It is a KeyboardInterrupt, and holds the best plan so far.
    """
    invocation = Invocation("solve", problem, keywords)
    solved = invocation.run(Call.solve)
    plan = invocation.plan_of(solved)
    invocation.raise_if_interrupted(plan)
    if plan is not None:
        return plan
    failure = solved.no_plan
    error = invocation.error(failure) if failure else Error("the answer holds no plan")
    if isinstance(error, NoPlanError):
        error.workable_deadline = solved.workable_deadline
    raise error


def check(problem: ProblemSource, plan: PlanSource, **keywords: Unpack[CheckKeywords]) -> Verdict:
    """Verifies anyone's plan. The verdict is true if it is valid, and lists what it breaks if not.

    The plan is a `Plan`, the path of a file, a dict of `Slot`s by task, or rows or a DataFrame as
    `Plan.rows` gives them. The keywords are the flags of `slackline check`: give those that
    described the problem to `solve`.

    Raises:
        InputError: The problem, the plan or a value cannot be read.
    """
    invocation = Invocation("check", problem, keywords, plan)
    totals, violations, summary = invocation.run(Call.check)
    invocation.raise_if_interrupted()
    energy, makespan = totals or (None, None)
    return Verdict(tuple(violations), energy, makespan, invocation.notes, summary.rstrip())


def sweep(problem: ProblemSource, **keywords: Unpack[SweepKeywords]) -> Sweep:
    """Solves a problem at many deadlines, numbers of cores or energy limits.

    The keywords are the flags of `slackline sweep`: those of `solve`, and

        over="deadline", "slack", "cores" or "energy-limit"
        values=["25ms", "50ms"], or values="1..4" with steps=7

    It raises what `solve` does, but NoPlanError only if no point has a plan.
    """
    invocation = Invocation("sweep", problem, keywords)
    swept = invocation.run(Call.sweep)
    invocation.raise_if_interrupted()
    if swept.no_plan is not None:
        raise invocation.error(swept.no_plan)
    number = int if swept.varies == "cores" else float
    points = tuple(
        Point(number(value), solved.outcome, invocation.plan_of(solved))
        for value, solved in swept.points()
    )
    summary, svg = swept.render("summary"), swept.render("svg")
    return Sweep(swept.varies, points, invocation.notes, summary, svg)
