"""The results as a plot and as Markdown tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import nan
from pathlib import Path
from statistics import fmean

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

SLACKLINE = "Slackline, 1 thread"
CP_SAT = "CP-SAT, 2 workers"
COLOURS = {SLACKLINE: "#0072b2", CP_SAT: "#d55e00"}
TABLED_BUDGETS = (0.01, 1.0, 10.0)
EXCESS_MARKS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
LINEAR_UP_TO = 0.01
"""The axis of energy is logarithmic above this excess."""


@dataclass(frozen=True)
class Result:
    problem: str
    energy: dict[str, dict[float, float]]
    """By solver and budget, where there was a plan."""

    def excess(self, solver: str, budget: float) -> float | None:
        """As a share of the least energy that either solver found."""
        best = min(energy for found in self.energy.values() for energy in found.values())
        energy = self.energy[solver].get(budget)
        return None if energy is None else energy / best - 1


def _excesses(results: list[Result], solver: str, budget: float) -> list[float]:
    excesses = (result.excess(solver, budget) for result in results)
    return [excess for excess in excesses if excess is not None]


def _time(seconds: float) -> str:
    return f"{seconds:g} s" if seconds >= 1 else f"{seconds * 1e3:g} ms"


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table(results: list[Result], budgets: list[float]) -> str:
    """Each problem's energy over the best known, at a few budgets."""
    shown = [budget for budget in budgets if budget in TABLED_BUDGETS or budget == budgets[-1]]
    columns = [(solver, budget) for solver in COLOURS for budget in shown]
    titles = (f"{solver.split(',')[0]}, {_time(budget)}" for solver, budget in columns)
    lines = [_row(["problem", *titles]), "|---" * (1 + len(columns)) + "|"]
    for result in results:
        excesses = (result.excess(*column) for column in columns)
        cells = ("no plan" if excess is None else f"{1 + excess:.3f}" for excess in excesses)
        lines.append(_row([result.problem, *cells]))
    return "\n".join(lines)


def plot(results: list[Result], budgets: list[float], path: Path) -> None:
    figure = Figure(figsize=(9.6, 5.6), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    for solver, colour in COLOURS.items():
        found = {budget: _excesses(results, solver, budget) for budget in budgets}
        for budget, excesses in found.items():
            upper.plot([budget] * len(excesses), excesses, ".", color=colour, alpha=0.35)
        means = {budget: fmean(each) for budget, each in found.items() if each}
        upper.plot(list(means), list(means.values()), "o:", color=colour, markerfacecolor="white")
        whole = [mean if len(found[at]) == len(results) else nan for at, mean in means.items()]
        upper.plot(list(means), whole, "o-", color=colour, label=solver)
        lower.plot(budgets, [len(excesses) for excesses in found.values()], "o-", color=colour)

    figure.suptitle(f"Energy against budget, on {len(results)} board problems")
    key = "A dot for each problem, and their mean: hollow where some have no plan"
    upper.set_title(key, fontsize="medium")
    upper.set_yscale("symlog", linthresh=LINEAR_UP_TO, linscale=0.5)
    upper.set_yticks(EXCESS_MARKS)
    upper.set_ylabel("energy above the best known")
    upper.yaxis.set_major_formatter(PercentFormatter(xmax=1, decimals=0))
    figure.legend(frameon=False, loc="outside lower center", ncols=len(COLOURS))
    lower.set(xscale="log", xlabel="budget", ylabel="problems\nwith a plan")
    lower.set_ylim(-0.6, len(results) + 0.6)
    lower.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    lower.set_xticks(budgets, [_time(budget) for budget in budgets])
    for axes in (upper, lower):
        axes.minorticks_off()
        axes.grid(color="#e2e2e2")
    # Text stays text, and the same figures give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "slackline"}):
        figure.savefig(path, metadata={"Date": None})
