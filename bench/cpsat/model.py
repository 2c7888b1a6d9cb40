"""A board problem as a CP-SAT model.

Each task has a start, and one optional interval for each level of each cluster. Cores are alike
within a cluster, so a cumulative constraint stands for them, which leaves no symmetry. The search
is given a greedy schedule as a complete hint.

A shared clock is stated in one of two ways:

- By pairs: two tasks that may overlap do not, or agree on the cluster's level. This is exact, and
  searches best, but grows with the square of the tasks.
- By phases: each level is set during a few spans of time that do not overlap, and outside them a
  filler takes all the cores from that level's tasks. This grows with the tasks alone.
"""

from dataclasses import dataclass
from itertools import combinations

from ortools.sat.python import cp_model

from problems import Level, Problem
from schedules import HORIZON, Placement, Schedule, greedy, ticks

WORKERS = 2
MOST_TASKS_BY_PAIRS = 100
PHASES_PER_LEVEL = 4
COST_UNITS = 10**7
"""The whole units that the cheapest conceivable plan's energy is counted in."""


@dataclass(frozen=True)
class Found:
    seconds: float
    schedule: Schedule


@dataclass(frozen=True)
class _Task:
    start: cp_model.IntVar
    finish: cp_model.IntVar
    chosen: dict[Level, cp_model.IntVar]
    intervals: dict[Level, cp_model.IntervalVar]


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.hint = greedy(problem)
        self.tasks = [self._task(task) for task in range(len(problem.work))]
        for task, predecessors in zip(self.tasks, problem.predecessors, strict=True):
            for before in predecessors:
                self.model.add(self.tasks[before].finish <= task.start)
        for cluster in range(len(problem.cores)):
            self._limit_cores(cluster)
        if len(self.tasks) <= MOST_TASKS_BY_PAIRS:
            self._share_clocks_by_pairs()
        else:
            for cluster in range(len(problem.cores)):
                self._share_clock_by_phases(cluster)
        self._minimise_energy()

    def _levels(self, cluster: int) -> list[Level]:
        return [level for level in self.problem.levels if level.cluster == cluster]

    def _variable(self, most: int, hinted: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(0, most, "")
        if self.hint:
            self.model.add_hint(variable, hinted)
        return variable

    def _hinted(self, task: int) -> tuple[Level, int, int]:
        """A task's level, start and finish in the hint. Without one, they are not used."""
        level, start = self.hint[task] if self.hint else (self.problem.levels[0], 0)
        return level, start, start + ticks(self.problem, task, level)

    def _task(self, task: int) -> _Task:
        hinted_level, hinted_start, hinted_finish = self._hinted(task)
        start = self._variable(HORIZON, hinted_start)
        finish = self._variable(HORIZON, hinted_finish)
        durations = {level: ticks(self.problem, task, level) for level in self.problem.levels}
        chosen = {level: self._variable(1, int(level == hinted_level)) for level in durations}
        self.model.add_exactly_one(chosen.values())
        self.model.add(finish == start + sum(durations[level] * chosen[level] for level in chosen))
        intervals = {
            level: self.model.new_optional_fixed_size_interval_var(start, size, chosen[level], "")
            for level, size in durations.items()
        }
        return _Task(start, finish, chosen, intervals)

    def _limit_cores(self, cluster: int) -> None:
        cores, levels = self.problem.cores[cluster], self._levels(cluster)
        intervals = [task.intervals[level] for task in self.tasks for level in levels]
        self.model.add_cumulative(intervals, [1] * len(intervals), cores)
        # Redundant, but it gives the linear relaxation the cores.
        load = sum(
            ticks(self.problem, position, level) * task.chosen[level]
            for position, task in enumerate(self.tasks)
            for level in levels
        )
        self.model.add(load <= cores * HORIZON)

    def _share_clocks_by_pairs(self) -> None:
        ancestors: list[set[int]] = []
        for predecessors in self.problem.predecessors:
            ancestors.append(set(predecessors).union(*(ancestors[j] for j in predecessors)))
        for i, j in combinations(range(len(self.tasks)), 2):
            if i in ancestors[j]:
                continue
            apart = [self._precedes(i, j), self._precedes(j, i)]
            for level, chosen in self.tasks[i].chosen.items():
                others = [other for other in self._levels(level.cluster) if other != level]
                clashes = [~self.tasks[j].chosen[other] for other in others]
                self.model.add_bool_and(clashes).only_enforce_if(chosen, ~apart[0], ~apart[1])

    def _precedes(self, first: int, second: int) -> cp_model.IntVar:
        holds = self._variable(1, int(self._hinted(first)[2] <= self._hinted(second)[1]))
        self.model.add(self.tasks[first].finish <= self.tasks[second].start).only_enforce_if(holds)
        return holds

    def _share_clock_by_phases(self, cluster: int) -> None:
        cores = self.problem.cores[cluster]
        used = {self._hinted(task)[0] for task in range(len(self.tasks))}
        phases = []
        for level in self._levels(cluster):
            # Time is cut into a filler, a phase, a filler and so on. The hint needs one phase.
            end = HORIZON if level in used else 0
            hints = [0, 0, *[end] * (2 * PHASES_PER_LEVEL - 1), HORIZON]
            cuts = [self._variable(HORIZON, hinted) for hinted in hints]
            self.model.add(cuts[0] == 0)
            self.model.add(cuts[-1] == HORIZON)
            spans = []
            for k in range(len(cuts) - 1):
                size = self._variable(HORIZON, hints[k + 1] - hints[k])
                spans.append(self.model.new_interval_var(cuts[k], size, cuts[k + 1], ""))
            fillers, tasks = spans[::2], [task.intervals[level] for task in self.tasks]
            demands = [cores] * len(fillers) + [1] * len(tasks)
            self.model.add_cumulative(fillers + tasks, demands, cores)
            phases += spans[1::2]
        self.model.add_no_overlap(phases)

    def _minimise_energy(self) -> None:
        unit = (
            sum(self.problem.work) * min(level.cost for level in self.problem.levels) / COST_UNITS
        )
        self.model.minimize(
            sum(
                round(work * level.cost / unit) * chosen
                for work, task in zip(self.problem.work, self.tasks, strict=True)
                for level, chosen in task.chosen.items()
            )
        )


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, tasks: list[_Task]) -> None:
        super().__init__()
        self.tasks = tasks
        self.found: list[Found] = []

    def on_solution_callback(self) -> None:
        seconds, schedule = self.wall_time, []
        for task in self.tasks:
            level = next(level for level, chosen in task.chosen.items() if self.value(chosen))
            schedule.append(Placement(level, self.value(task.start)))
        self.found.append(Found(seconds, schedule))


def search(problem: Problem, seconds: float) -> list[Found]:
    """Each better schedule of one run. Building the model and the hint is not counted as time."""
    model = _Model(problem)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    # The default presolve can take the whole budget, even on 100 tasks.
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    recorder = _Recorder(model.tasks)
    if solver.solve(model.model, recorder) == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refuses the model: {model.model.validate()}")
    return recorder.found
