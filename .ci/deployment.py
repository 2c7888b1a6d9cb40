"""Runs the server as the image and the manifests do, and has a real Prometheus scrape it.

Usage: python .ci/deployment.py BINARY, from the repository's root, with grpcurl on PATH.
"""

import json
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import yaml

DEPLOY = Path("deploy")
GRPC, ADMIN = "127.0.0.1:50051", "127.0.0.1:9464"
# The libraries of the distroless image that the Dockerfile ends on.
IMAGE_LIBRARIES = r"(linux-vdso|.*ld-linux.*|lib(c|m|dl|pthread|rt|gcc_s|stdc\+\+))\.so"


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"error: {fault}")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def get(url: str) -> str:
    with build_opener(ProxyHandler({})).open(url, timeout=10) as response:
        return str(response.read().decode())


def wait_for(what: str, holds: Callable[[], object]) -> None:
    for _ in range(600):
        try:
            if holds():
                return
        except OSError:
            pass
        time.sleep(0.1)
    sys.exit(f"error: timed out waiting for {what}")


@contextmanager
def running(command: list[str], env: dict[str, str] | None = None) -> Iterator[None]:
    """Runs a daemon, which must exit with 0 on SIGTERM."""
    with subprocess.Popen(command, env=env) as process:
        try:
            yield
            require(process.poll() is None, f"{command[0]} ended early")
            process.terminate()
            require(process.wait(timeout=60) == 0, f"{command[0]} did not exit with 0")
        finally:
            process.kill()


def solve(*flags: str | Path) -> None:
    request = (DEPLOY / "ghz/request.json").read_text()
    method = "slackline.v1.SchedulerService/Solve"
    reply = output("grpcurl", *flags, "-d", request, GRPC, method)
    require("plan" in json.loads(reply), f"no plan: {reply}")


def check_image(binary: str) -> None:
    for line in output("ldd", binary).splitlines():
        require(re.match(IMAGE_LIBRARIES, line.strip()), f"the image lacks {line}")
    dockerfile = Path("Dockerfile").read_text()
    env = dict(re.findall(r"(SLACKLINE_\w+)=(\S+)", dockerfile))
    arguments = json.loads(dockerfile.rpartition("\nCMD ")[2])
    with running([binary, *arguments], env):
        wait_for("the image's server", lambda: get(f"http://{ADMIN}/readyz"))
        solve("-plaintext")


@contextmanager
def pod(binary: str, folder: str, secret: Path) -> Iterator[None]:
    """Runs a Deployment's container, with `secret` in place of its volume."""
    built = output("kubectl", "kustomize", DEPLOY / "kubernetes" / folder)
    deployment = next(m for m in yaml.safe_load_all(built) if m["kind"] == "Deployment")
    container = deployment["spec"]["template"]["spec"]["containers"][0]
    env = {entry["name"]: entry["value"] for entry in container.get("env", [])}
    for mount in container.get("volumeMounts", []):
        env = {k: v.replace(mount["mountPath"], str(secret)) for k, v in env.items()}
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    probes = [v["httpGet"] for k, v in container.items() if k.endswith("Probe")]
    urls = [f"http://127.0.0.1:{ports[p['port']]}{p['path']}" for p in probes]
    with running([binary, *container["args"]], env):
        wait_for(f"the probes of {folder}", lambda: all(map(get, urls)))
        yield


def make_secret(folder: Path) -> None:
    new = ["openssl", "req", "-x509", "-nodes", "-days", "1", "-newkey", "ec"]
    new += ["-pkeyopt", "ec_paramgen_curve:P-256"]
    ca = [*new, "-subj", "/CN=authority", "-keyout", "ca.key", "-out", "ca.crt"]
    leaf = [*new, "-subj", "/CN=slackline", "-keyout", "tls.key", "-out", "tls.crt"]
    leaf += ["-CA", "ca.crt", "-CAkey", "ca.key"]
    leaf += ["-addext", "subjectAltName=IP:127.0.0.1"]
    leaf += ["-addext", "basicConstraints=CA:FALSE"]
    for command in (ca, leaf):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)


def check_queries(scratch: Path) -> None:
    config = yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    config["rule_files"] = [str((DEPLOY / "prometheus/alerts.yml").resolve())]
    config["scrape_configs"][0]["static_configs"] = [{"targets": [ADMIN]}]
    (scratch / "prometheus.yml").write_text(yaml.safe_dump(config))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"

    def api(path: str, **parameters: str) -> Any:
        url = f"http://{address}/api/v1/{path}?{urlencode(parameters)}"
        return json.loads(get(url))["data"]

    def has_data(query: str) -> bool:
        solve("-plaintext")
        query = query.replace("$instance", ".*").replace("$__rate_interval", "1m")
        return any(s["value"][1] != "NaN" for s in api("query", query=query)["result"])

    def rules() -> list[Any]:
        return [rule for group in api("rules")["groups"] for rule in group["rules"]]

    flags = [f"--config.file={scratch}/prometheus.yml", "--log.level=error"]
    flags += [f"--storage.tsdb.path={scratch}/data", f"--web.listen-address={address}"]
    with running(["prometheus", *flags]):
        dashboard = json.loads((DEPLOY / "grafana/dashboard.json").read_text())
        queries = [t["expr"] for panel in dashboard["panels"] for t in panel["targets"]]
        wait_for("the rules", lambda: all(rule["health"] == "ok" for rule in rules()))
        # An alert's query is empty while all is well, so try it without its threshold.
        threshold = r"^absent| (>|>=|==) [\d.]+$"
        queries += [re.sub(threshold, "", rule["query"]) for rule in rules()]
        for query in queries:
            wait_for(query, partial(has_data, query))
        require(all(rule["state"] != "firing" for rule in rules()), "an alert fires")
        print(f"{len(queries)} queries of the dashboard and the alerts have data")


def main() -> None:
    binary = sys.argv[1]
    check_image(binary)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with pod(binary, "base", scratch):
            metrics = get(f"http://{ADMIN}/metrics")
            lint = ["promtool", "check", "metrics"]
            subprocess.run(lint, input=metrics, text=True, check=True)
            check_queries(scratch)
        make_secret(scratch)
        with pod(binary, "overlays/tls", scratch):
            identity = ["-cert", f"{scratch}/tls.crt", "-key", f"{scratch}/tls.key"]
            solve("-cacert", scratch / "ca.crt", *identity)


if __name__ == "__main__":
    main()
