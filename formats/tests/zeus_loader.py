"""Loads a plan that `slackline solve --zeus` wrote with Zeus's own schedulers.

Usage: python formats/tests/zeus_loader.py SLACKLINE

It needs no GPU: `pip install --no-deps zeus==0.16.0`, then `pip install 'pydantic<2' aiofiles
pandas`. Zeus's packages import PyTorch and GPU libraries when they open, so their folders are
entered directly.
"""

import csv
import importlib
import importlib.util
import subprocess
import sys
import tempfile
import types
from pathlib import Path

PROFILE = Path(__file__).parents[2] / "examples/pipeline/profile.csv"
STAGES, MICROBATCHES = 4, 6
PACKAGE = "zeus.optimizer.pipeline_frequency"


def open_zeus():
    root = Path(importlib.util.find_spec("zeus").origin).parents[1]
    for name in ["zeus", "zeus.utils", "zeus.optimizer", PACKAGE]:
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].__path__ = [str(root / name.replace(".", "/"))]
    return [
        importlib.import_module(f"{PACKAGE}.{name}")
        for name in ["common", "server.scheduler"]
    ]


def planned(binary, folder):
    """The file for Zeus, and each stage's steps according to the plan's CSV."""
    solution, table = folder / "plan.py", folder / "plan.csv"
    flags = [
        "--microbatches",
        str(MICROBATCHES),
        "--idle-power",
        "80W",
        "--slack",
        "1.1",
    ]
    outputs = ["--zeus", solution, "--csv", table]
    subprocess.run(
        [binary, "solve", "-q", PROFILE, *flags, *outputs],
        check=True,
        capture_output=True,
    )
    stages = [[] for _ in range(STAGES)]
    with table.open(newline="") as rows:
        for row in sorted(csv.DictReader(rows), key=lambda row: float(row["start"])):
            instruction = "forward" if row["name"].startswith("F") else "backward"
            stages[int(row["core"])].append(
                (instruction, round(float(row["speed"]) / 1e6))
            )
    return solution, stages


def main():
    common, scheduler = open_zeus()
    with tempfile.TemporaryDirectory() as folder:
        solution, stages = planned(sys.argv[1], Path(folder))
        for loader, replicas in [
            (scheduler.PointSolution, 1),
            (scheduler.PointSolution3D, 2),
        ]:
            size = STAGES * replicas
            job = common.JobInfo(
                pp_degree=STAGES, dp_degree=replicas, tp_degree=1, world_size=size
            )
            ranks = [
                common.RankInfo(
                    rank=n,
                    dp_rank=n // STAGES,
                    pp_rank=n % STAGES,
                    tp_rank=0,
                    available_frequencies=[],
                )
                for n in range(size)
            ]
            loaded = loader(
                job, ranks, None, solution_path=str(solution)
            ).next_schedule()
            found = {schedule.rank: schedule.frequencies for schedule in loaded}
            assert found == {n: stages[n % STAGES] for n in range(size)}, found
            print(
                f"{loader.__name__}: {size} ranks, {len(found[0])} steps each, as planned"
            )


if __name__ == "__main__":
    main()
