"""What the docs and the manifests say, so that tests run just that."""

import re
from typing import Any

import yaml
from processes import ROOT, output

KUBERNETES = ROOT / "deploy/kubernetes"


def blocks(page: str, heading: str, language: str) -> list[str]:
    """The code blocks of one language in one section of a page of docs/."""
    section = (ROOT / "docs" / page).read_text().split(f"# {heading}\n")[1]
    section = re.split(r"^##+ ", section, flags=re.MULTILINE)[0]
    return re.findall(rf"```{language}\n(.*?)```", section, flags=re.DOTALL)


def deployment(folder: str) -> Any:
    """The Deployment that a Kustomize folder builds."""
    manifests = yaml.safe_load_all(output("kubectl", "kustomize", KUBERNETES / folder))
    return next(manifest for manifest in manifests if manifest["kind"] == "Deployment")
