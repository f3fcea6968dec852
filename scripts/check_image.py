"""Builds the image with Docker, Podman or buildah, and checks it without a network and with a read-only root.

python3 scripts/check_image.py [--engine NAME] [--base IMAGE] [--tag NAME]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).absolute().parent
ENGINES = ("docker", "podman", "buildah")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=ENGINES, help="By default, the first of these that works.")
    parser.add_argument("--base", help="The base image, in place of the Dockerfile's.")
    parser.add_argument("--tag", default="brote")
    given = parser.parse_args()
    engine = (
        given.engine or next(filter(_works, ENGINES), None) or sys.exit("No container engine works here.")
    )
    try:
        _build(engine, given.base, given.tag)
        (_check_with_buildah if engine == "buildah" else _check)(engine, given.tag)
    except subprocess.CalledProcessError as error:
        sys.exit(f"FAILED: {' '.join(error.cmd[:2])} ended with {error.returncode}")
    print(f"The image {given.tag} works.")


def _works(engine):
    return shutil.which(engine) and subprocess.run([engine, "info"], capture_output=True).returncode == 0


def _build(engine, base, tag):
    options = ["--tag", tag]
    if engine != "docker":
        options += ["--format", "docker"]  # the other format drops the health check
    if base:
        options += ["--build-arg", f"BASE_IMAGE={base}"]
    if certificates := os.environ.get("PIP_CERT"):
        options += ["--secret", f"id=certificates,src={certificates}"]
    subprocess.run([engine, "build", *options, str(SCRIPTS.parent)], check=True)


def _probe(config, health_check):
    return ["python", "/mnt/probe.py", json.dumps([config["Cmd"], health_check["Test"][1:]])]


def _check(engine, tag):
    (image,) = json.loads(_output(engine, "image", "inspect", tag))
    locked = ["--read-only", "--network", "none", "--cap-drop", "ALL"]
    if engine == "podman":
        locked.append("--read-only-tmpfs=false")
        locked += ["--tmpfs", "/dev/shm:rw,mode=1777"]
    probe = _probe(image["Config"], image["Config"].get("Healthcheck") or image["Healthcheck"])
    subprocess.run(
        [engine, "run", "--rm", *locked, "--volume", f"{SCRIPTS}:/mnt:ro", tag, *probe], check=True
    )


def _check_with_buildah(engine, tag):
    """It has no --read-only, so the folders that anyone may write to are covered with a read-only one."""
    config = json.loads(_output(engine, "inspect", "--type", "image", tag))["Docker"]["config"]
    container = _output(engine, "from", "--pull-never", tag)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for name in ("data", "memory", "empty"):
                Path(scratch, name).mkdir()
                Path(scratch, name).chmod(0o777)
            volumes = [f"{SCRIPTS}:/mnt:ro", f"{scratch}/data:/data", f"{scratch}/memory:/dev/shm"]
            volumes += [f"{scratch}/empty:{folder}:ro" for folder in ("/tmp", "/var/tmp", "/run/lock")]
            run = [engine, "run", *(f"--volume={each}" for each in volumes), container, "--"]
            # A network of its own, with only a loopback, whichever isolation buildah uses.
            offline = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
            probe = [*config["Entrypoint"], *_probe(config, config["Healthcheck"])]
            subprocess.run([*offline, *run, *probe], check=True)
    finally:
        _output(engine, "rm", container)


def _output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


if __name__ == "__main__":
    main()
