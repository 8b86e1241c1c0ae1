"""What an operation with 200 vehicles costs on day 9 and on day 90: python -m benchmarks.history

Each day is taken at its worst: the planner is killed just as a snapshot falls due. Every run is a fresh
process, and each figure is the best of its runs. Kafka's table is given ready, so no network time is counted.
"""

import argparse
import multiprocessing
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from pydantic_core import to_json

from benchmarks.long_operation import Rota, province
from benchmarks.timing import peak_gb, print_table, timed
from planner.operation.fold import fold
from planner.stream.kafka.pages import PagedArchive
from planner.stream.kafka.records import Snapshot
from planner.stream.kafka.replica import Replica
from planner.stream.sqlite.database import FILE
from planner.stream.sqlite.state_folder import open_state_folder

Figures = dict[str, float]

RUNS = 5
TABLE = "kafka-table"


def run_operation(folder: Path, days: Sequence[int]) -> None:
    """Leaves a copy of the state folder for each day, and in it what Kafka's table would hold."""
    case, ahead, table = province(), sorted(days), {}
    pages = PagedArchive(case.name)
    with open_state_folder(folder / "running", case) as (database, state):
        rota = Rota(state)
        for hour in count():
            entries = []
            for entry in rota.entries(hour):
                outcome, reason = fold(state, entry)
                assert outcome == "accepted", (entry, outcome, reason)
                entries.append(entry)
            database.append(entries)
            if not database.snapshot_due:
                continue
            table |= pages.keep(state.detail)
            if hour >= 24 * ahead[0]:
                copy = shutil.copytree(folder / "running", folder / str(ahead.pop(0)))
                snapshot = Snapshot(
                    offset=0, state=state.dump_without_detail().decode(), page=pages.last_page
                )
                (copy / TABLE).write_bytes(pickle.dumps(table | {case.name.encode(): snapshot.pack()}))
                if not ahead:
                    return
            database.keep_snapshot(state)


def on_sqlite(day: Path) -> Figures:
    case, copy = province(), shutil.copytree(day, day.with_name("copy"))
    for path in copy.glob(f"{FILE}*"):  # or the snapshot's commit would wait for the whole copy
        with path.open("rb") as file:
            os.fsync(file.fileno())
    with ExitStack() as stack:
        restart, (database, state) = timed(lambda: stack.enter_context(open_state_folder(copy, case)))
        pause, _ = timed(lambda: database.keep_snapshot(state))
    chart, points = timed(lambda: to_json(state.progress))
    disk = (copy / FILE).stat().st_size
    shutil.rmtree(copy)
    return {
        "Peak memory, MB": 1024 * peak_gb(),
        "Snapshot, kB": database.snapshot_bytes / 1e3,
        "Restart after kill -9, ms": 1e3 * restart,
        "Longest pause (a snapshot), ms": 1e3 * pause,
        "History chart, ms": 1e3 * chart,
        "History chart, kB": len(points) / 1e3,
        "On disk, MB": disk / 1e6,
    }


def on_kafka(day: Path) -> Figures:
    case, topic = province(), SimpleNamespace(partition_of=lambda name: 0)
    with (day / TABLE).open("rb") as file:
        table = pickle.load(file)
    seconds, replica = timed(lambda: Replica(topic, case, table.get))
    look_up, first_trip = timed(lambda: replica.state.dispatch("T1"))
    assert first_trip.status == "returned"
    return {
        "Peak memory, MB": 1024 * peak_gb(),
        "Snapshot, packed, kB": len(table.pop(case.name.encode())) / 1e3,
        "Taking it up from the table, ms": 1e3 * seconds,
        "Finding its first trip, ms": 1e3 * look_up,
        "Pages in the table, MB": sum(map(len, table.values())) / 1e6,
    }


def rows(measure: Callable[[Path], Figures], days: Sequence[Path]) -> list[list[str]]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        runs = [[fresh.apply(measure, [day]) for day in days] for _ in range(RUNS)]
    best = {name: [min(run[n][name] for run in runs) for n in range(len(days))] for name in runs[0][0]}
    return [
        [name, *(f"{value:,.{2 * (value < 10)}f}" for value in values), f"{values[-1] / values[0]:.2f}"]
        for name, values in best.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, nargs=2, default=[9, 90])
    days = parser.parse_args().days
    with tempfile.TemporaryDirectory() as folder:
        run_operation(Path(folder), days)
        for log, measure in {"SQLite": on_sqlite, "Kafka": on_kafka}.items():
            figures = rows(measure, [Path(folder, str(day)) for day in days])
            print_table([log, *(f"Day {day}" for day in days), "Ratio"], figures)


if __name__ == "__main__":
    main()
