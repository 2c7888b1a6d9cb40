"""Calls Slackline's Solve and Stream. Usage: python client.py [HOST:PORT]"""

import sys
from pathlib import Path
from typing import Any

import grpc

# grpcio-tools compiles the .proto as it is imported, from anywhere on sys.path.
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "proto"))
api, services = grpc.protos_and_services("slackline/v1/scheduler.proto")


def diamond(deadline: float) -> Any:
    """A request for four tasks on two cores."""
    tasks = [
        api.Task(name="read", work=2),
        api.Task(name="left", work=3, predecessors=[0]),
        api.Task(name="right", work=4, predecessors=[0]),
        api.Task(name="merge", work=1, predecessors=[1, 2]),
    ]
    cluster = api.Cluster(cores=2, range=api.SpeedRange(min=0.1, max=1))
    platform = api.Platform(clusters=[cluster])
    return api.SolveRequest(
        problem=api.Problem(tasks=tasks, platform=platform, deadline=deadline)
    )


def solve(scheduler: Any) -> None:
    request = diamond(deadline=10)
    response = scheduler.Solve(request, timeout=5)
    if not response.HasField("plan"):
        sys.exit(f"no plan: {response.detail}")
    print(f"energy {response.plan.energy:.3f}, flat out {response.flat_out_energy:.3f}")
    for task, slot in zip(request.problem.tasks, response.plan.slots, strict=True):
        print(
            f"{task.name:5} core {slot.core}, "
            f"{slot.start:.2f} to {slot.finish:.2f} at speed {slot.speed:.2f}"
        )


def stream(scheduler: Any) -> None:
    """One deadline is met, one cannot be, and one is invalid and fails alone."""
    requests = (
        api.StreamRequest(id=f"deadline {deadline}", request=diamond(deadline))
        for deadline in (20, 5, -1)
    )
    for reply in scheduler.Stream(requests, timeout=5):
        if reply.HasField("error"):
            print(f"{reply.id}: error {reply.error.code}: {reply.error.message}")
        elif reply.response.HasField("plan"):
            print(f"{reply.id}: energy {reply.response.plan.energy:.3f}")
        else:
            print(f"{reply.id}: no plan: {reply.response.detail}")


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:50051"
    # A plan of over 100,000 tasks outgrows gRPC's default of 4 MiB.
    options = [("grpc.max_receive_message_length", -1)]
    with grpc.insecure_channel(address, options) as channel:
        scheduler = services.SchedulerServiceStub(channel)
        try:
            solve(scheduler)
            stream(scheduler)
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
