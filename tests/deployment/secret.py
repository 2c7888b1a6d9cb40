"""The files of a TLS Secret."""

from pathlib import Path

from processes import output


def make_secret(folder: Path, host: str) -> None:
    """Writes an authority's ca.crt and ca.key, and the tls.crt and tls.key that it gave `host`."""
    new = ["openssl", "req", "-x509", "-nodes", "-days", "90", "-newkey", "ec"]
    new += ["-pkeyopt", "ec_paramgen_curve:P-256"]
    ca = [*new, "-subj", "/CN=authority", "-keyout", "ca.key", "-out", "ca.crt"]
    leaf = [*new, "-subj", "/CN=slackline", "-keyout", "tls.key", "-out", "tls.crt"]
    leaf += ["-CA", "ca.crt", "-CAkey", "ca.key"]
    leaf += ["-addext", f"subjectAltName=IP:{host}"]
    leaf += ["-addext", "basicConstraints=CA:FALSE"]
    for command in (ca, leaf):
        output(*command, cwd=folder)
