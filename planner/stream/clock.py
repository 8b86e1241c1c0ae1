"""The operation's clock."""

import math
import re
import time

from planner.model.base import InputError
from planner.model.events import SlotClosed
from planner.operation.state import State

# A boundary noticed within this many real seconds counts as noticed on time.
PUNCTUAL_SECONDS = 5.0


def parse_speed(text: str) -> float:
    """Operation seconds to each real second."""
    if text in ("wall", "manual"):
        return float(text == "wall")
    if re.fullmatch(r"\d+(\.\d+)?x", text) and 0 < float(text[:-1]) <= 100_000:
        return float(text[:-1])
    raise InputError(
        f"The clock should be wall, manual or a speed from 0 to 100000 such as 60x, not {text!r}."
    )


class Clock:
    """Never behind the state. Only the wall clock runs on while the service is down."""

    def __init__(self, speed: float, state: State) -> None:
        self.speed, self._state = speed, state
        self.real_origin = time.time()
        resumes = speed != 1 and state.plans_requested > 0
        self.origin = state.now if resumes else max(state.now, math.floor(self.real_origin))

    def now(self) -> float:
        return max(self._state.now, self.origin + (time.time() - self.real_origin) * self.speed)

    def real_seconds_to_boundary(self) -> float:
        boundary = self._state.slot_start + self._state.scenario.settings.slot_seconds
        return (boundary - self.now()) / self.speed if self.speed else math.inf

    def passed_boundary(self) -> SlotClosed | None:
        """The latest boundary passed, if any. Slots missed in between need no plans of their own."""
        state, now = self._state, self.now()
        slot_seconds = state.scenario.settings.slot_seconds
        slots = int((now - state.slot_start) // slot_seconds)
        if slots < 1:
            return None
        start = state.slot_start + slots * slot_seconds
        punctual = now - start <= PUNCTUAL_SECONDS * self.speed
        return SlotClosed(slot=state.slot + slots, slot_start=start, plan_from=start if punctual else now)
