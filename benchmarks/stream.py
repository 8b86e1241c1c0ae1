"""Intake through a real Mosquitto: python -m benchmarks.stream [--table NAME]

A rate is taken in two ways: live, with the sender competing for the processors, and while a backlog drains.
"""

import argparse
import contextlib
import io
import json
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from subprocess import Popen

from benchmarks.timing import print_table, timed
from tests.support.brokers import Listener, mosquitto
from tests.support.failover import OPERATIONS, Pair
from tests.support.processes import Processes, RunningPlanner, eventually
from tests.support.scenarios import chi_chi

BARE_SUBSCRIBER = """
import sys, paho.mqtt.client as mqtt
left = int(sys.argv[2])
def hear(*_):
    global left
    left -= 1
    if not left:
        print("done", flush=True)
client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
client.on_message, client.on_subscribe = hear, lambda *_: print("ready", flush=True)
client.connect("127.0.0.1", int(sys.argv[1]), keepalive=600)
client.subscribe("relief/v1/bare/#", 1)
client.loop_forever()
"""
MESSAGES = 30_000
GATEWAYS = 10
PAYLOADS = 401


@contextlib.contextmanager
def started() -> Iterator[Processes]:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.redirect_stdout(io.StringIO()),
        Processes(Path(folder)) as processes,
    ):
        yield processes


def send_readings(client: Listener, messages: int, batch: int, roads: list[str]) -> None:
    """The values keep changing, so the readings are no mere repeats."""
    readings = [{"road": roads[n % len(roads)], "traffic": n % 997 / 10} for n in range(PAYLOADS + batch)]
    payloads = [
        json.dumps(readings[n : n + batch] if batch > 1 else readings[n]).encode() for n in range(PAYLOADS)
    ]
    for number in range(messages):
        sent = client.post(f"report/g{number % GATEWAYS}/road", payloads[number % PAYLOADS])
        if number % 500 == 0 or number == messages - 1:
            sent.wait_for_publish(60)


def drain_seconds(held: Popen | None, fill: Callable[[], object], drained: Callable[[], bool]) -> float:
    """With no process to hold up, the filling counts too."""
    if held:
        held.send_signal(signal.SIGSTOP)
    filling, _ = timed(fill)
    if held:
        held.send_signal(signal.SIGCONT)
    return filling * (not held) + timed(lambda: eventually(lambda: drained() or time.sleep(0.05)))[0]


def readings_taken(*planners: RunningPlanner) -> float:
    return sum(planner.metric("relief_reports_total", kind="road") for planner in planners)


def bare_rate(processes: Processes, port: int, backlog: bool) -> float:
    bare = processes.start(sys.executable, "-c", BARE_SUBSCRIBER, port, MESSAGES)
    eventually(bare.output)
    with Listener(port, "bare", ["status"]) as client:
        seconds = drain_seconds(
            bare if backlog else None,
            lambda: send_readings(client, MESSAGES, 1, chi_chi().roads.ids),
            lambda: "done" in bare.output(),
        )
    bare.terminate()
    return MESSAGES / seconds


def our_rate(planner: RunningPlanner, messages: int, batch: int, backlog: bool) -> float:
    goal = readings_taken(planner) + messages * batch
    with Listener(planner.port, "chi-chi", ["status"]) as client:
        seconds = drain_seconds(
            planner.process if backlog else None,
            lambda: send_readings(client, messages, batch, chi_chi().roads.ids),
            lambda: readings_taken(planner) >= goal,
        )
    return messages * batch / seconds


def intake_rows() -> list[list[str]]:
    with started() as processes:
        planner = RunningPlanner(processes, "chi-chi", mosquitto(processes)).start()
        subscribers = {
            "A bare paho subscriber": partial(bare_rate, processes, planner.port),
            "The planner, one reading a message": partial(our_rate, planner, MESSAGES, 1),
            "The planner, 100 a message": partial(our_rate, planner, 3000, 100),
        }
        rows = [[name] for name in subscribers]
        for backlog in (False, True):
            rounds = [[rate(backlog) for rate in subscribers.values()] for _ in range(3)]
            rates = [median(column) for column in zip(*rounds, strict=True)]
            for row, rate in zip(rows, rates, strict=True):
                row += [f"{rate:,.0f}", f"{rate / rates[0]:.2f}"]
    return rows


def slot_rows() -> list[list[str]]:
    """A slot every two seconds. The delay is from its boundary to its schedule's arrival, search included."""
    with started() as processes:
        planner = RunningPlanner(processes, "chi-chi", mosquitto(processes), "--clock=1800x").start()
        with (
            Listener(planner.port, "chi-chi", ["schedule"]) as client,
            Listener(planner.port, "chi-chi", ["status"]) as sender,
        ):
            arrivals: dict[int, float] = {}
            client.on_heard = lambda payload: arrivals.setdefault(json.loads(payload)["slot"], time.time())
            view = json.loads(planner.get("/view/overview")[1])
            opened = time.time() - (view["now"] - view["planned_at"]) / 1800 - 2 * view["slot"]
            time.sleep(7)
            idle = set(arrivals)
            send_readings(sender, 12_000, 100, chi_chi().roads.ids)
            eventually(lambda: time.sleep(0.2) or readings_taken(planner) >= 1_200_000)
    phases = {"Idle": sorted(idle)[1:], "Flooded": sorted(arrivals.keys() - idle)}
    return [
        [
            name,
            f"{len(slots)} of {slots[-1] - slots[0] + 1}",
            f"{max(arrivals[s] - opened - 2 * s for s in slots):.2f} s",
        ]
        for name, slots in phases.items()
    ]


def history_rows() -> list[list[str]]:
    """Each round is 100,000 readings, 100 requests and 10 slots."""
    rows = []
    with started() as processes:
        planner = RunningPlanner(processes, "chi-chi", mosquitto(processes), "--state=state").start()
        with Listener(planner.port, "chi-chi", ["status"]) as client:
            for rounds in range(1, 21):
                goal = readings_taken(planner) + 100_000
                send_readings(client, 1000, 100, chi_chi().roads.ids)
                client.send(
                    "report/camp/demand",
                    [{"id": f"{rounds}.{n}", "region": "R1", "kg": 1} for n in range(100)],
                )
                for slot in range(10 * rounds - 9, 10 * rounds + 1):
                    client.send("control", {"command": "close_slot"})
                    client.wait_for("status", slot=slot)
                eventually(lambda goal=goal: readings_taken(planner) >= goal)
                if rounds in (2, 20):
                    memory = planner.metric("relief_process_resident_memory_bytes")
                    disk = sum(file.stat().st_size for file in (processes.folder / "state").glob("events*"))
                    planner.process.kill()
                    planner.process.wait()
                    seconds, _ = timed(planner.start)
                    rows.append(
                        [
                            f"{100_000 * rounds:,}",
                            f"{memory / 1e6:.0f} MB",
                            f"{disk / 1e6:.1f} MB",
                            f"{seconds:.1f} s",
                        ]
                    )
    return rows


def kafka_row(workers: int) -> list[str]:
    with started() as processes, Pair(processes, "--clock=3600x", size=workers) as pair:

        def rate(messages: int, batch: int) -> str:
            goal = readings_taken(*pair.planners) + messages * batch
            seconds = drain_seconds(
                None,
                lambda: [
                    send_readings(c, messages // len(OPERATIONS), batch, ["D-A", "D-B"])
                    for c in pair.clients.values()
                ],
                lambda: readings_taken(*pair.planners) >= goal,
            )
            return f"{messages * batch / seconds:,.0f}"

        rates, failover = [rate(12_000, 1), rate(10_000, 100)], ""
        if workers > 1:
            pair.planners[0].process.kill()
            failover = f"{pair.wait_for_new_versions():.1f} s"
    return [str(workers), *rates, failover]


def main() -> None:
    tables = {
        "intake": (["Readings a second", "Live", "Ratio", "From a backlog", "Ratio"], intake_rows),
        "slots": (["Load", "Slots planned", "Longest delay"], slot_rows),
        "history": (["Readings so far", "Memory", "Log on disk", "Restart after kill -9"], history_rows),
        "kafka": (
            ["Workers", "Readings a second, singly", "In hundreds", "Failover"],
            lambda: map(kafka_row, (1, 2)),
        ),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", action="append", choices=tables, help="default: all")
    for table in parser.parse_args().table or tables:
        print_table(tables[table][0], tables[table][1]())


if __name__ == "__main__":
    main()
