"""Distances on the globe."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(origin: ArrayLike, target: ArrayLike) -> NDArray[np.float64]:
    """Between (lat, lon) points in degrees, which broadcast against each other."""
    a, b = np.radians(origin), np.radians(target)
    half = np.sin((b - a) / 2) ** 2
    haversine = half[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * half[..., 1]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def in_space(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """(lat, lon) as (x, y, z) in kilometres, where straight distances order as great circles do."""
    lat, lon = np.radians(points[..., 0]), np.radians(points[..., 1])
    on_unit_sphere = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return np.asarray(EARTH_RADIUS_KM * np.stack(on_unit_sphere, axis=-1))


def nearest_on_segments(
    point: tuple[float, float], starts: NDArray[np.float64], ends: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """How far each segment is and how far along it, on a map that is flat around the point."""
    scale = np.radians(EARTH_RADIUS_KM) * np.array([1, np.cos(np.radians(point[0]))])
    start, span = ((starts - point + 180) % 360 - 180) * scale, ((ends - starts + 180) % 360 - 180) * scale
    along = np.clip(-(start * span).sum(axis=1) / np.maximum((span**2).sum(axis=1), 1e-18), 0, 1)
    return np.linalg.norm(start + along[:, None] * span, axis=1), along
