"""Real processes, ended when their test ends."""

import json
import os
import random
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

PATIENCE_SECONDS = 120  # a first start compiles


def script(name):
    return str(Path(sys.executable).parent / name)


def system_tool(name):
    if path := shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin"):
        return path
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")


def free_port():
    """Below the range from which the system takes ports for itself, so that it stays free."""
    while True:
        port = random.SystemRandom().randrange(12_000, 32_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


def parent_if_alive(pid):
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return None
    return None if state == "Z" else int(parent)


def children_of(pid):
    return [int(path.name) for path in Path("/proc").glob("[0-9]*") if parent_if_alive(path.name) == pid]


class Processes:
    def __init__(self, folder):
        self.folder, self._started = folder, []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in reversed(self._started):
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()
                print(process.args, process.output()[-3000:], sep="\n")

    def start(self, *command, **popen):
        log = self.folder / f"process-{len(self._started)}.log"
        with log.open("wb") as output:
            process = subprocess.Popen(
                list(map(str, command)), stdout=output, stderr=output, cwd=self.folder, **popen
            )
        process.output = log.read_text
        self._started.append(process)
        return process


class RunningPlanner:
    def __init__(self, processes, scenario, broker_port, *flags):
        self.port, self.http_port = broker_port or free_port(), free_port()
        broker = f"--broker=mqtt://127.0.0.1:{self.port}" if broker_port else f"--mqtt-port={self.port}"
        self._processes = processes
        self.command = [
            script("relief-planner"),
            "run",
            scenario,
            broker,
            f"--http=127.0.0.1:{self.http_port}",
        ]
        self.command += ["--clock=manual", "--generations=5", *flags]

    def launch(self, **popen):
        self.process = self._processes.start(*self.command, **popen)
        return self

    def start(self, **popen):
        self.launch(**popen)
        eventually(lambda: self.process.poll() is not None or self.get("/readyz")[0] == 200)
        assert self.process.poll() is None, self.process.output()
        return self

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.get("/metrics")[1])
        samples = (sample for family in families for sample in family.samples if sample.name == name)
        return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

    def children(self):
        return children_of(self.process.pid)

    def schedule(self):
        return json.loads(self.get("/api/schedule")[1])

    def get(self, path, **headers):
        return http_get(self.http_port, path, **headers)


def http_get(port, path, **headers):
    request = urllib.request.Request(f"http://127.0.0.1:{port}{path}", headers=headers)
    try:
        with urllib.request.urlopen(request, timeout=10) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()
    except OSError:
        return None, None
