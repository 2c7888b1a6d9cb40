"""Runs the server as the image and the manifests do, and has a real Prometheus scrape it."""

import json
import re
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlencode

import yaml
from documents import deployment
from processes import (
    GRPC_PORT,
    METRICS_PORT,
    PATIENCE,
    ROOT,
    get,
    new_host,
    output,
    running,
    wait_for,
)
from secret import make_secret

DEPLOY = ROOT / "deploy"
# The libraries of the distroless image that the Dockerfile ends on.
IMAGE_LIBRARIES = r"(linux-vdso|.*ld-linux.*|lib(c|m|dl|pthread|rt|gcc_s|stdc\+\+))\.so"


@contextmanager
def container(binary, host, arguments, env):
    """Runs the server with `host` for all of a container's interfaces. It must stop cleanly."""
    assert " ".join([*arguments, *env.values()]).count("0.0.0.0:") == 2
    # The rolling update's test waits the delay out.
    arguments = [
        a.replace("0.0.0.0", host) for a in arguments if "shutdown-delay" not in a
    ]
    env = {name: value.replace("0.0.0.0", host) for name, value in env.items()}
    with running([binary, *arguments], env=env) as process:
        wait_for("the server", lambda: get(f"http://{host}:{METRICS_PORT}/readyz"))
        yield
        process.terminate()
        assert process.wait(PATIENCE) == 0


@contextmanager
def pod(binary, host, folder, secret):
    """Runs a Deployment's container, with `secret` in place of its volume, and probes it."""
    spec = deployment(folder)["spec"]["template"]["spec"]["containers"][0]
    env = {entry["name"]: entry["value"] for entry in spec.get("env", [])}
    for mount in spec.get("volumeMounts", []):
        env = {k: v.replace(mount["mountPath"], str(secret)) for k, v in env.items()}
    ports = {port["name"]: port["containerPort"] for port in spec["ports"]}
    probes = [value["httpGet"] for key, value in spec.items() if key.endswith("Probe")]
    with container(binary, host, spec["args"], env):
        assert all(get(f"http://{host}:{ports[p['port']]}{p['path']}") for p in probes)
        yield


def solve(host, *flags, objective="OBJECTIVE_ENERGY"):
    request = json.loads((DEPLOY / "ghz/request.json").read_text())
    request["problem"]["objective"] = objective
    call = [f"{host}:{GRPC_PORT}", "slackline.v1.SchedulerService/Solve"]
    assert "plan" in json.loads(
        output("grpcurl", *flags, "-d", json.dumps(request), *call)
    )


@contextmanager
def prometheus(target, folder):
    """A Prometheus with the project's rules, as a function that calls its API."""
    config = yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    config["rule_files"] = [str(DEPLOY / "prometheus/alerts.yml")]
    config["scrape_configs"][0]["static_configs"] = [{"targets": [target]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"{new_host()}:9090"

    def api(path, **parameters):
        return json.loads(
            get(f"http://{address}/api/v1/{path}?{urlencode(parameters)}")
        )["data"]

    flags = [f"--config.file={folder}/prometheus.yml", "--log.level=error"]
    flags += [f"--storage.tsdb.path={folder}/data", f"--web.listen-address={address}"]
    with running(["prometheus", *flags]):
        yield api


def test_the_images_command_serves(binary):
    for line in output("ldd", binary).splitlines():
        assert re.match(IMAGE_LIBRARIES, line.strip())
    host, dockerfile = new_host(), (ROOT / "Dockerfile").read_text()
    env = dict(re.findall(r"(SLACKLINE_\w+)=(\S+)", dockerfile))
    with container(binary, host, json.loads(dockerfile.rpartition("\nCMD ")[2]), env):
        solve(host, "-plaintext")


def test_the_bases_pod_serves(binary, tmp_path):
    host = new_host()
    with pod(binary, host, "base", tmp_path):
        solve(host, "-plaintext")


def test_every_query_has_data_from_a_pod_with_tls(binary, tmp_path):
    host = new_host()
    target = f"{host}:{METRICS_PORT}"
    make_secret(tmp_path, host)
    tls = ["-cacert", tmp_path / "ca.crt", "-cert", tmp_path / "tls.crt"]
    tls += ["-key", tmp_path / "tls.key"]
    with (
        pod(binary, host, "overlays/tls", tmp_path),
        prometheus(target, tmp_path) as api,
    ):
        output("promtool", "check", "metrics", input=get(f"http://{target}/metrics"))

        def has_data(query):
            for objective in ("OBJECTIVE_ENERGY", "OBJECTIVE_MAKESPAN"):
                solve(host, *tls, objective=objective)
            query = query.replace("$instance", ".*").replace("$__rate_interval", "1m")
            return any(
                s["value"][1] != "NaN" for s in api("query", query=query)["result"]
            )

        def rules():
            return [rule for group in api("rules")["groups"] for rule in group["rules"]]

        dashboard = json.loads((DEPLOY / "grafana/dashboard.json").read_text())
        queries = [t["expr"] for panel in dashboard["panels"] for t in panel["targets"]]
        wait_for(
            "the rules", lambda: rules() and all(r["health"] == "ok" for r in rules())
        )
        # An alert's query is empty while all is well, so try it without its threshold.
        threshold = r"^absent| (<|>|>=|==) [\d.]+$"
        queries += [re.sub(threshold, "", rule["query"]) for rule in rules()]
        for query in queries:
            wait_for(query, partial(has_data, query))
        assert [rule["name"] for rule in rules() if rule["state"] == "firing"] == []
