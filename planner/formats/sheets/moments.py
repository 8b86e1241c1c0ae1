"""Dates and times as people type them."""

import re
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo

from dateutil import parser

EXAMPLE = "such as 2026-12-20 14:00"
YEARS = range(1970, 3000)
# They differ in each part, so that whatever the text leaves out shows.
DEFAULTS = datetime(2000, 1, 1, 0, tzinfo=UTC), datetime(2004, 3, 3, 1, tzinfo=UTC)
YEAR_FIRST = re.compile(r"\D*\d{4}")
DOTTED_TIME = re.compile(r"(?<=\s)(\d{1,2})\.(\d\d)(?=\s*([ap]m)?$)", re.IGNORECASE)
MIDNIGHT = re.compile(r"(?<=[\sT])24:00")
NAMED_OFFSET = re.compile(r"(UTC|GMT)\s*(?=[-+])", re.IGNORECASE)  # dateutil would turn its sign round


def read_moment(text: str, end_of_day: bool = False) -> datetime:
    """With no zone, unless the text has an offset. Raises ValueError with the cause."""
    tidy, midnights = MIDNIGHT.subn("00:00", DOTTED_TIME.sub(r"\1:\2", NAMED_OFFSET.sub("", text)))
    day_first = not YEAR_FIRST.match(tidy)
    try:
        moment, again = (_parse(tidy, default, day_first) for default in DEFAULTS)
        month_first = _parse(tidy, DEFAULTS[0], day_first=False)
    except (ValueError, ArithmeticError):
        raise ValueError(f"should be a date and time, {EXAMPLE} (found {text!r:.60})") from None
    if moment.date() != again.date() or moment.year not in YEARS:
        raise ValueError(f"should have a day, a month and a year, {EXAMPLE} (found {text!r:.60})")
    if moment != month_first:
        one, other = (f"{day.day} {day:%b %Y}" for day in (moment, month_first))
        raise ValueError(f"{text} could mean {one} or {other}; write it as one of these")
    if end_of_day and moment.hour != again.hour:
        return datetime.combine(moment, time(23, 59, 59))
    return moment + timedelta(days=midnights)


def _parse(text: str, default: datetime, day_first: bool) -> datetime:
    moment = parser.parse(text, default=default.replace(tzinfo=None), dayfirst=day_first, tzinfos=_offset)
    return moment.replace(microsecond=0)


def _offset(name: str | None, seconds: int | None) -> tzinfo | None:
    if name and seconds is None:
        raise ValueError(name)  # such as IST, which is three zones
    return None if seconds is None else timezone(timedelta(seconds=seconds))
