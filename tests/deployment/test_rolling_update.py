"""A rolling update under a grpcio client, in real time, with a stub for the cluster's DNS.

It takes about two minutes, nearly all of them idle.
"""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace

from dnslib import QTYPE, RR, A
from dnslib.server import DNSLogger, DNSServer
from documents import blocks, deployment
from grpc import StatusCode
from processes import GRPC_PORT, PATIENCE, metric, new_host, replica, wait_for
from scheduler import chain, connect

REPLICAS = 2
PAUSE_BETWEEN_CALLS = 0.1


@dataclass(frozen=True)
class Rollout:
    flags: list[str]
    min_ready: int
    termination_grace: int


class HeadlessService:
    """Answers every query for addresses with those of the pods that are ready."""

    def __init__(self):
        self.ready = []

    def resolve(self, query, _handler):
        reply = query.reply()
        if query.q.qtype == QTYPE.A:
            reply.add_answer(
                *(RR(query.q.qname, rdata=A(h), ttl=5) for h in list(self.ready))
            )
        return reply


def call_until(done, scheduler):
    codes = Counter()
    while not done.wait(PAUSE_BETWEEN_CALLS):
        codes[scheduler.Solve.future(chain(), timeout=PATIENCE).code()] += 1
    return codes


def roll(binary, rollout):
    """Replaces each pod as maxSurge 1 and maxUnavailable 0 do. Counts how the calls ended."""
    service, done = HeadlessService(), threading.Event()
    with ExitStack() as stack:
        dns = DNSServer(
            service, "127.0.0.1", port=0, logger=DNSLogger(logf=lambda _: None)
        )
        dns.start_thread()
        stack.callback(dns.stop)

        def start_pod():
            host = new_host()
            pod = stack.enter_context(replica(binary, host, *rollout.flags))
            service.ready.append(host)
            return host, pod

        def is_used(host):
            wait_for(
                f"calls to {host}", lambda: metric(host, "slackline_answers_total")
            )

        old = [start_pod() for _ in range(REPLICAS)]
        [config] = blocks("clients.md", "Balancing in other languages", "json")
        name = f"dns://127.0.0.1:{dns.server.server_address[1]}/slackline-headless.test"
        scheduler = connect(f"{name}:{GRPC_PORT}", ("grpc.service_config", config))
        calls = stack.enter_context(ThreadPoolExecutor()).submit(
            call_until, done, scheduler
        )
        stack.callback(done.set)
        # The worst case: the update begins just after the client has looked the name up.
        for host, _ in old:
            is_used(host)
        killed_at = []
        for host, pod in old:
            start_pod()
            time.sleep(rollout.min_ready)
            service.ready.remove(host)
            pod.terminate()
            killed_at.append(time.monotonic() + rollout.termination_grace)
        for (_, pod), end in zip(old, killed_at, strict=True):
            assert pod.wait(end - time.monotonic()) == 0
        for host in service.ready:
            is_used(host)
        done.set()
        return calls.result()


def test_the_manifests_lose_no_call_where_a_short_delay_does(binary):
    spec = deployment("base")["spec"]
    assert spec["strategy"]["rollingUpdate"] == {"maxSurge": 1, "maxUnavailable": 0}
    pod = spec["template"]["spec"]
    flags = [flag for flag in pod["containers"][0]["args"][1:] if "listen=" not in flag]
    shipped = Rollout(
        flags, spec["minReadySeconds"], pod["terminationGracePeriodSeconds"]
    )
    short = [flag for flag in flags if "--shutdown-delay" not in flag] + [
        "--shutdown-delay=5s"
    ]
    hasty = replace(shipped, flags=short, min_ready=0)
    with ThreadPoolExecutor() as pool:
        with_shipped, with_hasty = pool.map(lambda r: roll(binary, r), [shipped, hasty])
    print(f"as shipped: {dict(with_shipped)}; with a delay of 5 s: {dict(with_hasty)}")
    assert set(with_shipped) == {StatusCode.OK}
    assert with_hasty[StatusCode.UNAVAILABLE] > 0
