"""The tables of the search benchmark. Each is a function that yields its headings, then its rows."""

from collections.abc import Iterator
from math import inf

Table = Iterator[list[str]]


def percent(share: float) -> str:
    return "no solution" if share == inf else f"{round(100 * share, 2) + 0:.2f}%"


def whole(score: float) -> str:
    return "no solution" if score == inf else f"{score:,.0f}"
