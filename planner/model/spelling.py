"""Help with a name that is nearly right."""

from collections.abc import Iterable
from difflib import get_close_matches


def nearest_name(name: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    spellings = {option.casefold(): option for option in known if option != name}
    # A spreadsheet drops an id's leading zeros.
    close = [s for s in spellings if s.lstrip("0") == name.casefold().lstrip("0")]
    close = close or get_close_matches(name.casefold(), spellings, 1, cutoff)
    return spellings[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a message, or nothing."""
    nearest = nearest_name(name, known, cutoff)
    return f"; did you mean {nearest!r}?" if nearest else ""
