"""The commands of docs/deploying.md, against a real Kubernetes API server with no nodes."""

import json
import os
import secrets
import subprocess

import pytest
import yaml
from documents import KUBERNETES, blocks
from processes import ROOT, new_host, output, running, wait_for, wait_for_port
from secret import make_secret

FOLDERS = [
    str(path.parent.relative_to(KUBERNETES))
    for path in sorted(KUBERNETES.rglob("kustomization.yaml"))
]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The environment in which kubectl reaches a new cluster, and no other."""
    folder, host, token = (
        tmp_path_factory.mktemp("cluster"),
        new_host(),
        secrets.token_hex(),
    )
    make_secret(folder, host)
    (folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
    store, peers = f"http://{host}:2379", f"http://{host}:2380"
    etcd = [
        "etcd",
        "--log-level=error",
        "--unsafe-no-fsync",
        f"--initial-cluster=default={peers}",
    ]
    etcd += [f"--listen-client-urls={store}", f"--advertise-client-urls={store}"]
    etcd += [f"--listen-peer-urls={peers}", f"--initial-advertise-peer-urls={peers}"]
    server = [
        "kube-apiserver",
        f"--etcd-servers={store}",
        "--token-auth-file=tokens.csv",
    ]
    server += [f"--bind-address={host}", f"--advertise-address={host}"]
    server += ["--tls-cert-file=tls.crt", "--tls-private-key-file=tls.key"]
    server += [
        "--service-account-key-file=ca.crt",
        "--service-account-signing-key-file=ca.key",
    ]
    server += [
        f"--service-account-issuer=https://{host}",
        "--endpoint-reconciler-type=none",
    ]
    server += ["--service-cluster-ip-range=10.0.0.0/24"]
    cluster = {"server": f"https://{host}:6443", "certificate-authority": "ca.crt"}
    config = {
        "clusters": [{"name": "test", "cluster": cluster}],
        "users": [{"name": "test", "user": {"token": token}}],
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test"}}],
        "current-context": "test",
    }
    (folder / "config").write_text(yaml.safe_dump(config))
    env = {
        "PATH": os.environ["PATH"],
        "HOME": str(folder),
        "KUBECONFIG": str(folder / "config"),
    }
    with running(etcd, cwd=folder, env=env):
        wait_for_port(host, 2379)
        with running(server, cwd=folder, env=env):
            wait_for(
                "the API server",
                lambda: kubectl(env, "get --raw /readyz").returncode == 0,
            )
            yield env


def kubectl(env, line, manifest=None):
    text = json.dumps(manifest) if manifest else None
    command = ["kubectl", *line.split()]
    return subprocess.run(
        command, env=env, input=text, capture_output=True, text=True, check=False
    )


def succeed(env, line, manifest=None):
    run = kubectl(env, line, manifest)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture(scope="module")
def operator(environment):
    stand_ins = ROOT / "tests/deployment/operator-resources.yaml"
    output("kubectl", "apply", "--filename", stand_ins, env=environment)
    succeed(environment, "wait --for condition=Established crd --all --timeout 2m")


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_documented_commands_deploy(environment, operator, folder, tmp_path):
    # With no controllers, a namespace is never done being deleted. So each folder has its own.
    namespace = folder.replace("/", "-")
    work = tmp_path / "clone"
    work.mkdir()
    (work / "deploy").symlink_to(ROOT / "deploy")
    make_secret(work, "127.0.0.1")
    script = blocks("deploying.md", "Kubernetes", "sh")[0]
    if "tls" in folder:
        script += blocks("deploying.md", "TLS", "sh")[0]
    assert "kubernetes/base" in script
    script = script.replace("kubernetes/base", f"kubernetes/{folder}")
    for before in ("namespace ", "namespace: "):
        script = script.replace(f"{before}slackline", f"{before}{namespace}")
    output("bash", "-euo", "pipefail", "-c", script, cwd=work, env=environment)

    def within(line, manifest=None):
        return succeed(environment, f"--namespace {namespace} {line}", manifest)

    template = json.loads(within("get deployment slackline --output json"))["spec"][
        "template"
    ]
    assert (
        template["spec"]["containers"][0]["image"]
        == "registry.example.com/slackline:0.1.0"
    )
    for volume in template["spec"].get("volumes", []):
        secret = json.loads(
            within(f"get secret {volume['secret']['secretName']} --output json")
        )
        assert set(secret["data"]) == {"tls.crt", "tls.key", "ca.crt"}

    # What the controllers would do next. The level is enforced on pods, not on their Deployment.
    within("create serviceaccount default")
    pod = {"apiVersion": "v1", "kind": "Pod", **template}
    pod["metadata"]["name"] = "slackline"
    within("create --dry-run=server --filename -", pod)
    del pod["spec"]["containers"][0]["securityContext"]
    line = f"--namespace {namespace} create --dry-run=server --filename -"
    assert 'violates PodSecurity "restricted' in kubectl(environment, line, pod).stderr
