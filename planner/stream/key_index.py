"""Where an archive has put each key, in eight bytes a key.

An index on disk is written all over when ids are random. With this one, an archive only ever appends.
"""

import zlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

CHECKSUM_BYTES = 4


def checksums_of(keys: Iterable[str]) -> bytes:
    """They are stored, so how they are made must never change."""
    return b"".join(zlib.crc32(key.encode()).to_bytes(CHECKSUM_BYTES) for key in keys)


class KeyIndex:
    def __init__(self) -> None:
        self._entries = np.empty(0, np.uint64)  # sorted: a checksum in the upper half, its place in the lower

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, checksums: bytes, places: ArrayLike) -> None:
        new = np.frombuffer(checksums, ">u4").astype(np.uint64) << 32 | np.asarray(places, np.uint64)
        self._entries = np.concatenate([self._entries, np.sort(new)])
        self._entries.sort(kind="stable")  # which only has to merge the two

    def places(self, key: str) -> list[int]:
        """The last first. Two keys may share a checksum, so it may be in none of them."""
        least = int.from_bytes(checksums_of([key])) << 32
        first, end = self._entries.searchsorted(np.array([least, least | 0xFFFFFFFF], np.uint64))
        return [entry - least for entry in reversed(self._entries[first:end].tolist())]
