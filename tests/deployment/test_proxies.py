"""Statuses survive HAProxy and nginx, as deploy/proxies configures them."""

import queue
from contextlib import ExitStack, contextmanager

import grpc
import pytest
from grpc import StatusCode
from processes import (
    GRPC_PORT,
    PATIENCE,
    ROOT,
    metric,
    new_host,
    replica,
    running,
    wait_for,
    wait_for_port,
)
from scheduler import api, chain, connect

# Whether a status is lost is a race, so each refusal is tried often.
TRIES = 30
NGINX = """daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path temp; fastcgi_temp_path temp; proxy_temp_path temp;
    scgi_temp_path temp; uwsgi_temp_path temp;
    {}
}}"""


@contextmanager
def proxy(name, replicas, folder, edit=lambda text: text):
    """Runs a proxy, with the addresses in its configuration moved to loopback."""
    file = {"haproxy": "haproxy.cfg", "nginx": "nginx.conf"}[name]
    host, text = new_host(), (ROOT / "deploy/proxies" / file).read_text()
    for old, new in [
        ("10.0.0.1:", f"{replicas[0]}:"),
        ("10.0.0.2:", f"{replicas[1]}:"),
        {
            "haproxy": ("bind :", f"bind {host}:"),
            "nginx": ("listen ", f"listen {host}:"),
        }[name],
    ]:
        assert old in text
        text = text.replace(old, new)
    path = folder / file
    path.write_text(edit(NGINX.format(text) if name == "nginx" else text))
    flags = {
        "haproxy": ["-db", "-n", "100", "-f", path],
        "nginx": ["-e", "stderr", "-p", folder, "-c", path],
    }
    with running([name, *flags[name]]):
        wait_for_port(host, GRPC_PORT)
        yield connect(f"{host}:{GRPC_PORT}")


class Site:
    """Two replicas behind a proxy."""

    def __init__(self, stack, binary, name, folder, flags):
        self.hosts = [new_host(), new_host()]
        self.replicas = [
            stack.enter_context(replica(binary, h, *flags)) for h in self.hosts
        ]
        self.scheduler = stack.enter_context(proxy(name, self.hosts, folder))

    def metric(self, prefix):
        return sum(metric(host, prefix) for host in self.hosts)

    def open_stream(self):
        """A stream that stays open, with one request sent."""
        requests = queue.Queue()
        requests.put(api.StreamRequest(request=chain()))
        replies = self.scheduler.Stream(iter(requests.get, None), timeout=PATIENCE)
        replies.add_done_callback(lambda _: requests.put(None))
        return replies


@pytest.fixture(params=["haproxy", "nginx"])
def site(request, binary, tmp_path):
    with ExitStack() as stack:
        yield lambda *flags: Site(stack, binary, request.param, tmp_path, flags)


def failure(call, *arguments, **options):
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **options)
    return caught.value


def test_large_and_compressed_requests_are_answered(site):
    scheduler, large = site().scheduler, chain(3000, name_bytes=1000)
    for compression in (grpc.Compression.NoCompression, grpc.Compression.Gzip):
        options = {"timeout": PATIENCE, "compression": compression}
        assert len(scheduler.Solve(large, **options).plan.slots) == 3000
        replies = scheduler.Stream(
            iter([api.StreamRequest(request=large)] * 2), **options
        )
        assert [len(reply.response.plan.slots) for reply in replies] == [3000] * 2


@pytest.mark.parametrize("tasks", [100, 3000])
def test_a_refusal_for_size_keeps_its_status(site, tasks):
    scheduler, large = (
        site("--max-message=64KiB").scheduler,
        chain(tasks, name_bytes=1000),
    )
    for _ in range(TRIES):
        refusal = failure(scheduler.Solve, large, timeout=PATIENCE)
        assert refusal.code() == StatusCode.INVALID_ARGUMENT, refusal
        assert "--max-message" in refusal.details()
    assert scheduler.Solve(chain(), timeout=PATIENCE).plan.slots


def test_a_refusal_for_too_many_streams_keeps_its_status_and_hint(site):
    site = site("--max-streams=1")
    held = []
    for _ in site.hosts:
        held.append(site.open_stream())
        assert next(held[-1]).response.plan.slots
    for _ in range(TRIES):
        refusal = failure(next, site.open_stream())
        assert refusal.code() == StatusCode.RESOURCE_EXHAUSTED, refusal
        assert "grpc-retry-pushback-ms" in dict(refusal.trailing_metadata())
    for replies in held:
        replies.cancel()
    wait_for("the streams' end", lambda: site.metric("slackline_open_streams") == 0)


def test_a_short_deadline_ends_in_a_plan_or_deadline_exceeded(site):
    scheduler, request = site().scheduler, chain(20_000)
    for _ in range(TRIES):
        code = scheduler.Solve.future(request, timeout=0.01).code()
        assert code in (StatusCode.OK, StatusCode.DEADLINE_EXCEEDED)


def test_a_replica_that_shuts_down_ends_its_streams_with_unavailable(site):
    site = site("--shutdown-delay=3s")
    replies = site.open_stream()
    assert next(replies).response.plan.slots
    leaving = site.replicas[
        [metric(h, "slackline_open_streams") for h in site.hosts].index(1)
    ]
    leaving.terminate()
    ended = failure(next, replies)
    assert ended.code() == StatusCode.UNAVAILABLE, ended
    assert "shutting down" in ended.details()
    assert leaving.wait(PATIENCE) == 0
    for _ in range(TRIES):
        assert site.scheduler.Solve(chain(), timeout=PATIENCE).plan.slots


def test_nginx_needs_its_body_limit_lifted(binary, tmp_path):
    def default_limit(text):
        return text.replace("client_max_body_size 0;", "")

    host = new_host()
    with (
        replica(binary, host),
        proxy("nginx", [host] * 2, tmp_path, default_limit) as scheduler,
    ):
        assert scheduler.Solve(chain(), timeout=PATIENCE).plan.slots
        failure(scheduler.Solve, chain(3000, name_bytes=1000), timeout=PATIENCE)
