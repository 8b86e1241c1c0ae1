"""Daily hours and moments, in the operation's zone. Times are epoch seconds."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import count, takewhile
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, WithJsonSchema

from planner.model.base import MINUTE, split_list
from planner.model.spelling import did_you_mean

Span = tuple[float, float]
DAY_MINUTES = 24 * 60
MOST_MINUTES = 10**7
# What is late by less than this rounds to a time that is not.
SLACK_SECONDS = 0.49
# A driver who is this little late for a closing time is still let in.
LATE_SECONDS_ALLOWED = 15 * MINUTE

_CLOCK = r"(\d{1,2})(?:[:.h]?(\d\d))?(?::00)?h?\s*(?:([ap])\.?m\.?)?"
_SPAN = re.compile(rf"{_CLOCK}\s*(?:[-\u2013\u2014]|to)\s*{_CLOCK}", re.IGNORECASE)


def _minute_of_day(hour: str, minute: str | None, half: str | None) -> int:
    hours, minutes = int(hour), int(minute or 0)
    if minutes > 59 or 60 * hours + minutes > DAY_MINUTES or (half and not 1 <= hours <= 12):
        raise ValueError("should hold times of day, from 00:00 to 24:00")
    return 60 * (hours % 12 + 12 * (half.lower() == "p") if half else hours) + minutes


@lru_cache(maxsize=4096)
def daily_spans(text: str) -> tuple[tuple[int, int], ...]:
    """In minutes from midnight, merged and in order. One may run into the next day. None means all day."""
    is_open = [False] * DAY_MINUTES
    for part in split_list(text) or [""]:
        if not (found := _SPAN.fullmatch(part)):
            raise ValueError("should be daily spans, such as 06:00-12:00|14:00-18:00")
        opens, closes = _minute_of_day(*found.groups()[:3]), _minute_of_day(*found.groups()[3:])
        if opens == closes:
            raise ValueError("should close at another time than it opens; all day is 00:00-24:00")
        for minute in range(opens, closes + DAY_MINUTES * (closes < opens)):
            is_open[minute % DAY_MINUTES] = True
    openings = [minute for minute in range(DAY_MINUTES) if is_open[minute] and not is_open[minute - 1]]
    return tuple((opens, (is_open * 2).index(False, opens)) for opens in openings)


def _tidy_hours(given: Any) -> str:
    spans = daily_spans("|".join(map(str, given)) if isinstance(given, list) else str(given))
    ends = ((opens, closes % DAY_MINUTES or DAY_MINUTES) for opens, closes in spans or [(0, 0)])
    return "|".join("-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in span) for span in ends)


def _moment(given: Any) -> float | datetime:
    if isinstance(given, datetime):
        return given
    try:
        minutes = float(str(given))
    except ValueError:
        try:
            return datetime.fromisoformat(str(given).strip())
        except ValueError:
            minutes = math.nan
    if not abs(minutes) <= MOST_MINUTES:
        raise ValueError("should be a date and time, such as 2026-12-20 14:00, or minutes after the opening")
    return minutes


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = available_timezones()
        same = [zone for zone in zones if name.lower() in (zone.lower(), zone.lower().rpartition("/")[2])]
        hint = f". Did you mean {min(same)!r}?" if same else did_you_mean(name, sorted(zones))
        raise ValueError(f"should be an IANA time zone, such as Asia/Kathmandu{hint}") from None


DailyHours = Annotated[str, BeforeValidator(_tidy_hours)]
# A date and time, in the operation's zone unless it has an offset, or minutes after the opening.
Moment = Annotated[float | datetime, BeforeValidator(_moment), WithJsonSchema({"type": ["string", "number"]})]
Zone = Annotated[str, AfterValidator(_known_zone)]


def local_time(day: date, minute: float, zone: tzinfo) -> float:
    """By the clock on the wall, whatever daylight saving does on that day."""
    return (datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(minutes=minute)).timestamp()


def midnight_after(time: float, days: int, zone: tzinfo) -> float:
    """The end of so many local days, of which the first holds this time."""
    return local_time(datetime.fromtimestamp(time, zone).date() + timedelta(days), 0, zone)


def time_of(moment: float | datetime | None, opened: float, zone: tzinfo, default: float) -> float:
    if isinstance(moment, datetime):
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()
    return default if moment is None else opened + moment * MINUTE


@dataclass(frozen=True)
class Hours:
    """Daily spans, between a first and a last time."""

    daily: tuple[tuple[int, int], ...]
    zone: tzinfo
    first: float = -math.inf
    last: float = math.inf

    @property
    def always(self) -> bool:
        return not self.daily and (self.first, self.last) == (-math.inf, math.inf)

    def spans(self, since: float, until: float = math.inf) -> Iterator[Span]:
        """Those that are open at some time between the two."""
        since = max(since - SLACK_SECONDS, self.first)
        if since > self.last or since == math.inf:
            return iter(())
        whole = self._daily_spans(since) if self.daily else [(self.first, self.last)]
        begun = takewhile(lambda span: span[0] <= min(until, self.last), whole)
        return (
            (max(opens, self.first), min(closes, self.last)) for opens, closes in begun if closes >= since
        )

    def span_at(self, time: float) -> Span:
        """The one that is open then, or else the next. Infinite if there is none."""
        return next(self.spans(time), (math.inf, math.inf))

    def opens(self, time: float) -> float:
        return max(time, self.span_at(time)[0])

    def lets_in(self, time: float) -> bool:
        """It is open, or has only just closed."""
        return self.span_at(time - LATE_SECONDS_ALLOWED)[0] <= time

    def after(self, time: float, seconds: float) -> float:
        """When so much work ends, if it stops while these hours are closed."""
        for opens, closes in self.spans(time):
            time = max(time, opens)
            if time + seconds <= closes + SLACK_SECONDS:
                return time + seconds
            seconds -= closes - time
        return math.inf

    def seconds_open(self, since: float, until: float) -> float:
        return sum(
            max(0, min(closes, until) - max(opens, since)) for opens, closes in self.spans(since, until)
        )

    def _daily_spans(self, since: float) -> Iterator[Span]:
        today = datetime.fromtimestamp(since, self.zone).date()
        for days in count(-1):
            day = today + timedelta(days)
            spans = ((local_time(day, a, self.zone), local_time(day, b, self.zone)) for a, b in self.daily)
            # One that opens in the hour which daylight saving skips may be over before it begins.
            yield from ((opens, closes) for opens, closes in spans if opens < closes)
