"""Sets Slackline beside CP-SAT on generated board problems, at budgets from 1 ms to 10 s.

    pip install -r bench/cpsat/requirements.txt
    python bench/cpsat/run.py target/release/slackline

It writes the plot, and prints a table of energy over the best known. Slackline solves afresh at
each budget. CP-SAT runs once, and each budget takes its best plan by then, which `slackline check`
must pass. Neither's time includes starting up or reading the problem. A run takes under 3 minutes.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import report
from command import Command
from model import search
from problems import RECIPES, Problem
from schedules import as_plan

BUDGETS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0)
LEEWAY = 1.25
"""A plan counts, for either solver, if it came within this multiple of the budget."""
PLOT = Path(__file__).resolve().parents[2] / "docs/images/budget.svg"


def by_slackline(command: Command, file: Path, budgets: list[float]) -> dict[float, float]:
    answers = {budget: command.solve(file, budget) for budget in budgets}
    return {
        budget: answer.energy
        for budget, answer in answers.items()
        if answer is not None and answer.seconds <= LEEWAY * budget
    }


def by_cp_sat(command: Command, file: Path, budgets: list[float]) -> dict[float, float]:
    problem = Problem.from_request(command.convert(file))
    history = search(problem, budgets[-1])
    energies = {}
    for budget in budgets:
        if in_time := [found for found in history if found.seconds <= LEEWAY * budget]:
            plan = as_plan(problem, in_time[-1].schedule)
            command.check(file, plan)
            energies[budget] = plan["energy"]
    return energies


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=Path, help="a release build of slackline")
    parser.add_argument("--plot", type=Path, default=PLOT, help="default: docs/images/budget.svg")
    parser.add_argument("--seed", type=int, default=1, help="of the graphs; default: 1")
    parser.add_argument(
        "--longest", type=float, default=BUDGETS[-1], choices=BUDGETS, help="budget, in seconds"
    )
    arguments = parser.parse_args()
    command = Command(arguments.binary.resolve())
    budgets = [budget for budget in BUDGETS if budget <= arguments.longest]

    results = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.json")
        for recipe in RECIPES:
            print(recipe.name, file=sys.stderr)
            file.write_text(json.dumps(recipe.document(arguments.seed)))
            energy = {
                report.SLACKLINE: by_slackline(command, file, budgets),
                report.CP_SAT: by_cp_sat(command, file, budgets),
            }
            results.append(report.Result(recipe.name, energy))
    report.plot(results, budgets, arguments.plot)
    print(report.table(results, budgets))


if __name__ == "__main__":
    main()
