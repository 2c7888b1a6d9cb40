"""Runs the `slackline` command."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NO_PLAN_FOUND = 4


@dataclass(frozen=True)
class Answer:
    energy: float
    seconds: float


@dataclass(frozen=True)
class Command:
    binary: Path

    def convert(self, problem: Path) -> dict[str, Any]:
        """The request, with the board's figures and the deadline filled in."""
        request: dict[str, Any] = json.loads(self._run("convert", problem).stdout)
        return request

    def solve(self, problem: Path, budget: float) -> Answer | None:
        """With a target gap of 0, so that it ends early only at a proved optimum."""
        flags = (f"--budget={budget}", "--target-gap=0", "--json")
        done = self._run("solve", problem, *flags, tolerated=NO_PLAN_FOUND)
        if done.returncode == NO_PLAN_FOUND:
            return None
        response = json.loads(done.stdout)
        return Answer(response["plan"]["energy"], float(response["solveTime"].removesuffix("s")))

    def check(self, problem: Path, plan: dict[str, Any]) -> None:
        """Fails unless the plan is valid, and takes the energy that it claims."""
        self._run("check", problem, "-", stdin=json.dumps(plan))

    def _run(
        self, *arguments: str | Path, stdin: str = "", tolerated: int = 0
    ) -> subprocess.CompletedProcess[str]:
        line = [self.binary, "--quiet", *arguments]
        done = subprocess.run(line, input=stdin, capture_output=True, text=True, check=False)
        if done.returncode not in (0, tolerated):
            raise RuntimeError(f"slackline {arguments[0]} failed:\n{done.stdout}{done.stderr}")
        return done
