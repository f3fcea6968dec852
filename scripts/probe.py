"""Starts an installed Brote, and uses it as a browser would. It needs only the standard library.

check_wheel.py calls it, and check_image.py runs it inside the container.
"""

import base64
import json
import math
import os
import re
import struct
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

STARTUP_SECONDS = 300
SCENARIO = {
    "version": 1,
    "model": "sir",
    "start": "2020-01-01",
    "days": 200,
    "population": 1_000_000,
    "parameters": {"beta": 0.4, "gamma": 0.2},
    "initial": {"I": 1},
}
PEAK = 153_426  # N (1 − (1 + ln R₀) / R₀), with R₀ = 2

_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def require(condition, claim):
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def fetch(address, body=None, **headers):
    request = urllib.request.Request(
        address, body, {name.replace("_", "-"): headers[name] for name in headers}
    )
    with _direct.open(request, timeout=120) as response:
        return response.read().decode()


@contextmanager
def started(command, address=None, **options):
    """Yields the address, once it is healthy, and a function that gives the log so far."""
    with tempfile.NamedTemporaryFile() as log:
        began, written = time.monotonic(), Path(log.name).read_text
        process = subprocess.Popen(command, stdout=log, stderr=log, **options)
        try:
            while not (found := _healthy(address or written())):
                if process.poll() is not None or time.monotonic() > began + STARTUP_SECONDS:
                    sys.exit(f"FAILED: the server did not start\n{written()}")
                time.sleep(0.05)
            print(f"ok: healthy after {time.monotonic() - began:.1f} s", flush=True)
            yield found, written
        finally:
            process.terminate()
            process.wait()


def _healthy(text):
    try:
        found = re.search(r"http://127\.0\.0\.1:\d+", text)
        return found and fetch(f"{found[0]}/healthz") and found[0]
    except OSError:
        return None


def gate_stores(post, form):
    """The stores that a browser sends with a form's edits, as its page names them. `post` returns text."""
    outputs = [{"id": "_pages_content", "property": "children"}, {"id": "_pages_store", "property": "data"}]
    place = {"pathname": "/" if form == "explore" else f"/{form}", "search": ""}
    request = {
        "output": ".._pages_content.children..._pages_store.data..",
        "outputs": outputs,
        "inputs": [{"id": "_pages_location", "property": name, "value": place[name]} for name in place],
    }
    page = post("/_dash-update-component", request)
    return json.loads(re.search(rf'"form": ?"{form}", ?"stores": ?(\[.*?\])', page)[1])


def check_pages(address):
    files = re.findall(r'(?:src|href)="(/[^"]+)"', fetch(address))
    own = [path for path in files if path.startswith("/assets/")]
    require(own and all(fetch(address + path) for path in files), f"it serves the page's {len(files)} files")

    def post(route, request):
        return fetch(address + route, json.dumps(request).encode(), Content_Type="application/json")

    stored = [SCENARIO if name == "scenario" else None for name in gate_stores(post, "explore")]
    reply = post("/_brote/explore", {"edits": [["view", "active"]], "memory": None, "stored": stored})
    figure = next(props["figure"] for name, props in json.loads(reply)["updates"] if name == "explore-chart")
    packed = b"".join(
        base64.b64decode(trace["y"]["bdata"]) for trace in figure["data"] if "bdata" in trace["y"]
    )
    peak = max(value for (value,) in struct.iter_unpack("<f", packed))
    require(
        abs(peak / PEAK - 1) < 0.005, f"it simulates an epidemic that peaks at {peak:,.0f}, as theory says"
    )


def check_container(command, health_check):
    require(os.getuid() != 0, "it does not run as root")
    require(
        not (writable := _writable_folders()), f"it can write only to /data and /dev/shm {writable or ''}"
    )
    require(not list(Path("/data").glob("[!t]*")), "the image brings no secret and no data")
    with started(command, "http://127.0.0.1:8050") as (address, log):
        require(subprocess.run(health_check, check=False).returncode == 0, "its health check passes")
        check_pages(address)
        table = b"date,cases\n2020-03-01,1\n2020-03-02,3\n2020-03-03,8\n"
        require(
            '"source"' in fetch(f"{address}/_brote/data/upload", table, X_File_Name="a.csv"),
            "it takes uploads",
        )
        require(
            all(line.startswith("{") for line in log().splitlines()),
            "its log is JSON, and nothing was compiled",
        )
    require(
        subprocess.run(health_check, capture_output=True).returncode, "the check fails once it has stopped"
    )
    subprocess.run([sys.executable, Path(__file__).with_name("compile_kernels.py"), "--loaded"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "scenario.json").write_text(json.dumps(SCENARIO | {"days": 30, "initial": {"I": 100}}))
        rows = (f"2020-01-{day:02},{40 * math.exp(0.2 * (day - 0.5)):.0f}\n" for day in range(1, 15))
        Path(scratch, "cases.csv").write_text("date,new cases\n" + "".join(rows))
        fit = ["brote", "fit", "scenario.json", "cases.csv", "--free", "beta", "--method", "nuts"]
        beta = json.loads(subprocess.check_output(fit, cwd=scratch))["parameters"]["beta"]["median"]
        require(abs(beta - 0.4) < 0.01, f"it finds β = {beta:.3f} for cases that grow as β = 0.4 makes them")
        for name in ("brief.pdf", "brief.pptx"):
            made = subprocess.run(["brote", "brief", "hong-kong", "--out", Path(scratch, name)], check=False)
            require(made.returncode == 0, f"it writes {name}")
    require(
        subprocess.run(["brote-worker", "--help"], capture_output=True).returncode == 0, "it has the worker"
    )


def _writable_folders():
    found = []
    for folder, inside, _ in os.walk("/"):
        inside[:] = [name for name in inside if folder != "/" or name not in ("data", "dev", "proc", "sys")]
        found += [folder] * os.access(folder, os.W_OK)
    return found


if __name__ == "__main__":
    check_container(*json.loads(sys.argv[1]))
