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


def km_to_segments(point: tuple[float, float], segments: NDArray[np.float64]) -> NDArray[np.float64]:
    """From a point to each [[lat, lon], [lat, lon]] segment, on a map that is flat around the point."""
    offsets = (segments - point + 180) % 360 - 180
    flat = np.radians(offsets) * EARTH_RADIUS_KM * (1, np.cos(np.radians(point[0])))
    start, span = flat[:, 0], flat[:, 1] - flat[:, 0]
    along = np.clip(-(start * span).sum(axis=1) / np.maximum((span**2).sum(axis=1), 1e-18), 0, 1)
    return np.asarray(np.linalg.norm(start + along[:, None] * span, axis=1))
