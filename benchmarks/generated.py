"""Synthetic provinces of any size."""

import csv
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from planner.model.maps.road_map import Road, RoadMap
from planner.model.scenario import Depot, Region, Scenario, Vehicle
from planner.model.settings import Settings
from tests.support.scenarios import chi_chi

SIDE_KM = 150
KM_PER_DEGREE = 111.2
ROADS_PER_PLACE = 1.35  # as on real maps, where most junctions join three roads
VEHICLE_KINDS = ((4000, 40, 1000), (3000, 50, 1500), (2500, 60, 2200), (2000, 80, 3500))


def scattered(places: int, seed: int) -> np.ndarray:
    return np.random.default_rng([seed, 1]).uniform(0, SIDE_KM, (places, 2))


def planar_roads(places: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Ends and lengths: a spanning tree of random points, and more of their Delaunay edges at random."""
    rng = np.random.default_rng(seed)
    points = scattered(places, seed)
    starts, neighbours = Delaunay(points).vertex_neighbor_vertices
    a, b = np.repeat(np.arange(places), np.diff(starts)), neighbours.astype(np.int64)
    a, b = a[a < b], b[a < b]
    km = np.linalg.norm(points[a] - points[b], axis=1)
    tree = minimum_spanning_tree(coo_array((km, (a, b)), shape=(places, places))).tocoo()
    in_tree = np.isin(
        a * places + b,
        np.minimum(tree.row, tree.col).astype(np.int64) * places + np.maximum(tree.row, tree.col),
    )
    kept = in_tree | (rng.random(len(a)) < (ROADS_PER_PLACE - 1) * places / (~in_tree).sum())
    return a[kept], b[kept], km[kept]


def generated_scenario(junctions: int, regions: int, vehicles: int, seed: int = 0) -> Scenario:
    rng, depots = np.random.default_rng(seed), max(2, vehicles // 25)
    names = [
        f"{kind}{n}"
        for kind, count in (("D", depots), ("R", regions), ("J", junctions))
        for n in range(count)
    ]
    ends = zip(*(column.tolist() for column in planar_roads(len(names), seed)), strict=True)
    positions = dict(zip(names, (scattered(len(names), seed) / KM_PER_DEGREE).tolist(), strict=True))
    fleet = [
        (f"V{n}", names[n % depots], *VEHICLE_KINDS[rng.integers(len(VEHICLE_KINDS))])
        for n in range(vehicles)
    ]
    return Scenario(
        Settings(name="generated", horizon_hours=72),
        {
            name: Region(
                id=name,
                demand_kg=100 * int(rng.integers(3, 60)),
                affected=2000,
                severe=int(rng.integers(300)),
            )
            for name in names[depots : depots + regions]
        },
        {name: Depot(id=name) for name in names[:depots]},
        {
            v: Vehicle(id=v, depot=at, capacity_kg=kg, speed_kmh=kmh, cost_per_hour=cost)
            for v, at, kg, kmh, cost in fleet
        },
        chi_chi().rules,
        RoadMap.of((Road(f"E{n}", names[a], names[b], km) for n, (a, b, km) in enumerate(ends)), positions),
    )


def write_scenario(case: Scenario, folder: Path, positions: bool = False) -> None:
    tables = {
        name: [row.model_dump() for row in getattr(case, name).values()]
        for name in ("regions", "depots", "vehicles")
    }
    tables["roads"] = [
        {"id": r.id, "from": r.origin, "to": r.target, "length_km": r.length_km} for r in case.roads.values()
    ]
    if positions:
        points = (scattered(len(case.roads.places), 0) / KM_PER_DEGREE).tolist()
        sites = [*tables["depots"], *tables["regions"]]
        tables["junctions"] = [{"id": f"J{n}"} for n in range(len(points) - len(sites))]
        for place, (lat, lon) in zip([*sites, *tables["junctions"]], points, strict=True):
            place |= {"lat": lat, "lon": lon}
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
    (folder / "scenario.toml").write_text(f"horizon_hours = {case.settings.horizon_hours}")
