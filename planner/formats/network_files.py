"""The part of a scenario that says how to get from site to site."""

from pathlib import Path
from typing import NamedTuple

from planner.formats.findings import Findings
from planner.formats.tables import Table, read_table
from planner.model.base import Km
from planner.model.scenario import MAX_ROADS, Depot, Link, Place, Region, Road

Sites = tuple[Table[Region], Table[Depot]]


class Distance(Link):
    km: Km


class NetworkFiles(NamedTuple):
    roads: dict[str, Road] | None
    junctions: dict[str, Place]
    distances_km: dict[tuple[str, str], float] | None


def read_network(
    folder: Path, regions: Table[Region], depots: Table[Depot], findings: Findings
) -> NetworkFiles:
    sites = (regions, depots)
    roads, distances = folder / "roads.csv", folder / "distances.csv"
    if roads.exists() and distances.exists():
        findings.error(distances.name, f"stands beside {roads.name}; keep one of the two")
    if roads.exists():
        return NetworkFiles(
            _read_roads(roads, sites, findings), _read_junctions(folder, sites, findings), None
        )
    if distances.exists():
        return NetworkFiles(None, {}, _read_distances(distances, sites, findings))
    # Falling back to straight lines would ignore the roads that the user meant to give.
    for unread in sorted([*folder.glob("[Rr]oads.*"), *folder.glob("[Dd]istances.*")]):
        findings.error(unread.name, f"cannot be read; give {roads.name} or {distances.name}")
    findings.warn(roads.name, "is absent, so distances are straight lines times detour_factor")
    for table in sites:
        for row, site in table.rows:
            if site.lat is None:
                findings.error(
                    table.file, f"is required without {roads.name} or {distances.name}", row, "lat"
                )
    return NetworkFiles(None, {}, None)


def _read_roads(path: Path, sites: Sites, findings: Findings) -> dict[str, Road]:
    table = read_table(path, Road, findings, limit=MAX_ROADS)
    if table.readable and len(table.rows) == len(table.ids):
        ends = {end for _, road in table.rows for end in (road.origin, road.target)}
        _warn_of_sites_left_out(ends, sites, path.name, findings)
    return {road.id: road for _, road in table.rows}


def _read_junctions(folder: Path, sites: Sites, findings: Findings) -> dict[str, Place]:
    path = folder / "junctions.csv"
    rows = read_table(path, Place, findings).rows if path.exists() else []
    for row, junction in rows:
        if any(junction.id in table.ids for table in sites):
            findings.error(path.name, f"{junction.id!r} is also the id of a region or depot", row, "id")
    return {junction.id: junction for _, junction in rows}


def _read_distances(path: Path, sites: Sites, findings: Findings) -> dict[tuple[str, str], float]:
    given: dict[tuple[str, str], float] = {}
    for row, pair in read_table(path, Distance, findings).rows:
        for column, end in (("from", pair.origin), ("to", pair.target)):
            if all(table.lacks(end) for table in sites):
                findings.error(path.name, f"{end!r} is no region or depot", row, column)
        if given.setdefault((pair.origin, pair.target), pair.km) != pair.km:
            findings.error(path.name, "an earlier row gives this pair another distance", row, "km")
    mirrored = {
        (target, origin): km for (origin, target), km in given.items() if (target, origin) not in given
    }
    if mirrored:
        findings.notes.append(f"{path.name}: {len(mirrored):,} pairs are given one way, and hold both ways")
    _warn_of_sites_left_out({end for pair in given for end in pair}, sites, path.name, findings)
    return given | mirrored


def _warn_of_sites_left_out(ends: set[str], sites: Sites, file: str, findings: Findings) -> None:
    for table in sites:
        for row, site in table.rows:
            if site.id not in ends:
                findings.warn(table.file, f"{site.id!r} is not in {file}, so nothing can reach it", row, "id")
