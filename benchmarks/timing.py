"""Timing on a noisy machine: rivals take turns, and each is given its best run."""

import re
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def best_of(rounds: int, *rivals: Callable[[], Any]) -> list[tuple[float, Any]]:
    """Each rival's least seconds, and its result."""
    best = [timed(rival) for rival in rivals]
    for _ in range(rounds - 1):
        best = [
            min(known, timed(rival), key=lambda run: run[0])
            for known, rival in zip(best, rivals, strict=True)
        ]
    return best


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row as soon as it is measured."""
    print("\n| " + " | ".join(headings) + " |\n|" + "---|" * len(headings))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def peak_gb() -> float:
    """Of this process, on Linux. getrusage would count its parent's peak too."""
    (kilobytes,) = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 2**20
