"""Each public set's files and conventions."""

import csv
import math
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import vrplib
from numpy.typing import ArrayLike, NDArray

from benchmarks.instances.check import value_of
from benchmarks.instances.instance import Instance, Timing, Tour, Truck


def _euclidean(points: ArrayLike) -> NDArray[np.float64]:
    at = np.array(points, float)
    return np.asarray(np.linalg.norm(at[:, None] - at, axis=-1))


def _number_rows(path: Path) -> list[list[float]]:
    rows = (line.split() for line in path.read_text().splitlines())
    return [[float(cell) for cell in row] for row in rows if row and row[0].lstrip("-")[0].isdigit()]


def _unlimited(demand: list[int], capacity: int) -> list[Truck]:
    return [Truck(0, capacity, 1)] * (math.ceil(1.5 * sum(demand) / capacity) + 2)


def _split_delivery(path: Path) -> Instance:
    count, capacity, *rest = (number for row in _number_rows(path) for number in row)
    demand, points = [0, *map(int, rest[: int(count)])], np.reshape(rest[int(count) :], (-1, 2))
    return Instance(
        path.stem,
        1,
        np.floor(_euclidean(points) + 0.5),
        demand,
        _unlimited(demand, int(capacity)),
        splits=True,
    )


def _multi_depot(path: Path) -> Instance:
    head, *rows = _number_rows(path)
    _, each, count, depots = map(int, head)
    limits, customers, bases = rows[:depots], rows[depots : depots + count], rows[depots + count :]
    if any(duration for duration, _ in limits):
        raise ValueError(f"{path.name} limits a tour's duration, which this reader leaves out")
    trucks = [
        Truck(depot, int(capacity), 1) for depot, (_, capacity) in enumerate(limits) for _ in range(each)
    ]
    demand = [0] * depots + [int(row[4]) for row in customers]
    return Instance(path.stem, depots, _euclidean([row[1:3] for row in bases + customers]), demand, trucks)


def _mixed_fleet(path: Path) -> Instance:
    head, *rows = _number_rows(path)
    kinds, sites = rows[: int(head[1])], rows[int(head[1]) :]
    trucks = [Truck(0, int(capacity), cost) for count, capacity, _, cost in kinds for _ in range(int(count))]
    return Instance(
        path.stem, 1, _euclidean([row[:2] for row in sites]), [0, *(int(row[2]) for row in sites[1:])], trucks
    )


def _arrival_time(path: Path) -> Instance:
    head = dict(line.replace(" ", "").split(":", 1) for line in path.read_text().splitlines() if ":" in line)
    count, rows = int(head["DIMENSION"]), _number_rows(path)
    distance, demand = (
        _euclidean([row[1:] for row in rows[:count]]),
        [int(row[1]) for row in rows[count : 2 * count]],
    )
    return Instance(
        path.stem, 1, distance, demand, [Truck(0, int(head["CAPACITY"]), 0)] * int(head["VEHICLES"]), True
    )


def _long_routes(path: Path) -> Instance:
    file = vrplib.read_instance(path, compute_edge_weights=False)
    distance, demand = np.floor(_euclidean(file["node_coord"]) + 0.5), file["demand"].tolist()
    return Instance(path.stem, 1, distance, demand, _unlimited(demand, file["capacity"]))


def _timing(file: dict[str, Any], tick: float) -> Timing:
    opens, closes = file["time_window"].T.tolist()
    service = [0, *np.broadcast_to(file["service_time"], len(opens))[1:].tolist()]
    release = np.broadcast_to(file.get("release_time", 0), len(opens)).tolist()
    return Timing(tick, opens, closes, service, release, file.get("vehicles_max_duration", math.inf))


def _time_windows(path: Path) -> Instance:
    file = vrplib.read_instance(path, "solomon" if path.suffix == ".txt" else "vrplib", False)
    return Instance(
        path.stem,
        1,
        np.floor(10 * _euclidean(file["node_coord"])) / 10,
        file["demand"].tolist(),
        [Truck(0, file["capacity"], 1)] * file["vehicles"],
        reloads="vehicles_reload_depot" in file,
        timing=_timing(file, 0.1),
    )


def _site_dependent(path: Path) -> Instance:
    file = vrplib.read_instance(path, compute_edge_weights=False)
    customers = frozenset(range(1, file["dimension"]))
    trucks = [
        Truck(0, int(capacity), 1, customers - {int(node) - 1 for node in allowed})
        for capacity, allowed in zip(file["capacity"], file["vehicles_allowed_clients"], strict=True)
    ]
    distance = _euclidean(file["node_coord"]).round(3)
    return Instance(path.stem, 1, distance, file["demand"].tolist(), trucks, timing=_timing(file, 0.001))


READERS: dict[str, Callable[[Path], Instance]] = {
    "split-delivery": _split_delivery,
    "multi-depot": _multi_depot,
    "mixed-fleet": _mixed_fleet,
    "arrival-time": _arrival_time,
    "long-routes": _long_routes,
    "solomon": _time_windows,
    "time-windows": _time_windows,
    "multi-trip": _time_windows,
    "site-dependent": _site_dependent,
}
# What a solution file's cost has been multiplied by.
COST_SCALES = {"multi-trip": 10, "site-dependent": 1000}


def read_set(folder: Path) -> Iterator[tuple[Instance, float]]:
    """Each instance with its best known value. A published solution must pass our check at that value."""
    read = READERS[folder.name]
    if (listed := folder / "best_known.csv").exists():
        for row in csv.DictReader(listed.read_text().splitlines()):
            yield read(next(folder.glob(f"{row['instance']}.*"))), float(row["best_known"])
        return
    for path in sorted(path for path in folder.iterdir() if path.suffix in (".vrp", ".txt")):
        instance, solution = read(path), vrplib.read_solution(path.with_suffix(".sol"))
        best_known = solution["cost"] / COST_SCALES.get(folder.name, 1)
        if not math.isclose(value := value_of(instance, _tours(instance, solution["routes"])), best_known):
            raise ValueError(f"{instance.name}: its solution comes to {value}, not {best_known}")
        yield instance, best_known


def _tours(instance: Instance, routes: list[list[int]]) -> list[Tour]:
    """A route for each truck, in which a 0 is a reload."""
    return [
        Tour(truck, [(site, instance.demand[site]) for site in sites])
        for truck, route in enumerate(routes)
        for away, sites in groupby(route, bool)
        if away
    ]
