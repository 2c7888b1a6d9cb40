"""The service as grpcio sees it."""

import sys
from typing import Any

import grpc
from processes import ROOT

sys.path.insert(0, str(ROOT / "proto"))
api, services = grpc.protos_and_services("slackline/v1/scheduler.proto")


def connect(target: str, *options: tuple[str, Any]) -> Any:
    channel = grpc.insecure_channel(target, [("grpc.enable_http_proxy", 0), *options])
    return services.SchedulerServiceStub(channel)


def chain(tasks: int = 2, name_bytes: int = 0) -> Any:
    """A request for tasks in a row, which run at half speed for a quarter each."""
    name = "n" * name_bytes
    row = [
        api.Task(name=name, work=1, predecessors=range(j)[-1:]) for j in range(tasks)
    ]
    platform = api.Platform(
        clusters=[api.Cluster(range=api.SpeedRange(min=0.1, max=1))]
    )
    problem = api.Problem(tasks=row, platform=platform, deadline=2 * tasks)
    return api.SolveRequest(problem=problem)
