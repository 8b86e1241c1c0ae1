"""A ready matrix of distances. It is kept in arrays, since it may have millions of pairs."""

from collections.abc import Iterator, Mapping, Sequence, ValuesView
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Pair = tuple[str, str]


class Distances(Mapping[Pair, float]):
    """Kilometres by origin and target. A pair's key is `origin * len(sites) + target`, by their numbers."""

    def __init__(self, sites: Sequence[str], keys: NDArray[np.int64], km: NDArray[np.float64]) -> None:
        order = np.argsort(keys, kind="stable")
        self.sites, self._keys, self.km = sites, keys[order], km[order]
        self._number = {site: number for number, site in enumerate(sites)}

    @classmethod
    def of(cls, given: Mapping[Pair, float]) -> "Distances":
        if isinstance(given, Distances):
            return given
        number = {site: n for n, site in enumerate(dict.fromkeys(chain.from_iterable(given)))}
        keys = np.fromiter((number[a] * len(number) + number[b] for a, b in given), np.int64)
        return cls(list(number), keys, np.fromiter(given.values(), np.float64))

    def ends(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The numbers of the origins and of the targets, in the order of `km`."""
        return np.divmod(self._keys, len(self.sites))

    def __getitem__(self, pair: Pair) -> float:
        key = self._number[pair[0]] * len(self.sites) + self._number[pair[1]]
        at = int(self._keys.searchsorted(key))
        if at == len(self._keys) or self._keys.item(at) != key:
            raise KeyError(pair)
        return self.km.item(at)

    def __iter__(self) -> Iterator[Pair]:
        origins, targets = (map(self.sites.__getitem__, end.tolist()) for end in self.ends())
        return zip(origins, targets, strict=True)

    def __len__(self) -> int:
        return len(self._keys)

    def values(self) -> ValuesView[float]:
        return dict(enumerate(self.km.tolist())).values()  # with no search for each pair
