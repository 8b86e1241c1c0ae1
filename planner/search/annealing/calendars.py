"""Hours, as the kernels take them.

Each calendar has its own working time, which stands still while its vehicles rest. In working time a trip's
hours simply add up, even across a night. A window's `shift` turns working time back into the plan's time.
"""

import numpy as np

from planner.search.annealing.plan import Rows
from planner.search.problem import Floats, Problem, Records, record, table

# `ends` is when a trip that leaves in this window must be back.
WINDOW = record(real="opens closes shift ends")
TOLERANCE = 2e-5  # hours, for distances that were added in float32
NIGHT = 3 * TOLERANCE  # in working time, so that an evening and the next morning stay apart
NO_MORE = table(WINDOW, 1, opens=np.inf, closes=np.inf)


def windows_of(problem: Problem) -> tuple[Records, Rows]:
    """The windows, and where those of each calendar and site begin. Each list ends with NO_MORE."""
    if problem.hours is None:
        return NO_MORE, np.zeros((1, 1), np.uint32)
    calendars, sites, overnight = problem.hours
    lists, rows = [], 0
    first = np.zeros((len(calendars), len(sites) + 1), np.uint32)
    for number, spans in enumerate(calendars):
        worked = _working_spans(spans, overnight)
        known: dict[bytes, int] = {}
        for site, own in enumerate([*sites, None]):
            key = b"all" if own is None else own.tobytes()
            if key not in known:
                known[key] = rows
                lists += [worked if own is None else _within(worked, own, problem.rules.horizon), NO_MORE]
                rows += len(lists[-2]) + 1
            first[number, site] = known[key]
    return np.concatenate(lists).astype(WINDOW), first


def _working_spans(spans: Floats, overnight: bool) -> Records:
    opens, closes = spans[spans[:, 1] >= 0].clip(min=0).T
    shift = np.cumsum(np.append(0, opens[1:] - closes[:-1] - NIGHT))[: len(opens)]
    ends = (closes - shift).max(initial=0) if overnight else closes - shift
    return table(WINDOW, len(opens), opens=opens - shift, closes=closes - shift, shift=shift, ends=ends)


def _within(worked: Records, own: Floats, horizon: float) -> Records:
    shift = worked["shift"][:, None]
    opens = np.maximum(worked["opens"][:, None], own[:, 0] - shift)
    closes = np.minimum(worked["closes"][:, None], own[:, 1].clip(max=horizon) - shift)
    span, _ = overlap = np.nonzero(opens <= closes + TOLERANCE)
    return table(WINDOW, len(span), worked[span], opens=opens[overlap], closes=closes[overlap])
