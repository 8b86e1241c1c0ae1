"""An amount counts once for its source and id. Under a known id, other content is a mistake."""

from planner.model.goods import Goods
from planner.operation.archive import Claim
from planner.operation.state import Rejected, State


def is_repeat(state: State, key: tuple[str, str, str], claim: Claim) -> bool:
    """The key is the kind, source and id. Raises Rejected if it was used for something else."""
    known = state.recent_claims.get(line := "\n".join(key)) or state.archive.claim(line)
    if known and any(before not in (None, now) for before, now in zip(known, claim, strict=True)):
        raise Rejected(f"there was already {_describe(state, known)}; give this report an id of its own")
    return known is not None


def record(state: State, key: tuple[str, str, str], claim: Claim) -> None:
    state.recent_claims["\n".join(key)] = claim


def _describe(state: State, claim: Claim) -> str:
    parts = (
        claim.action or "a report",
        "" if claim.amount is None else f"of {state.scenario.describe(Goods(claim.amount))}",
        claim.site and f"at {claim.site}",
        claim.trip and f"on trip {claim.trip}",
    )
    return " ".join(filter(None, parts))
