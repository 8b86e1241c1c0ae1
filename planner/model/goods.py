"""What is carried: items, in whole units."""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, Decimal
from typing import Annotated

from pydantic import Field

from planner.model.base import Id, Model, Number

# By item. `+`, `-` and `&` keep only what is above zero, which is how goods behave.
Goods = Counter[str]
Ration = Annotated[Number, Field(ge=0, le=10**9)]

CARGO = "cargo"
UNLIMITED = 10**16  # as a depot's stock: more than any amount that can be asked for
MAX_ITEMS = 500
MAX_NEEDS = 50_000


class Item(Model):
    id: Id
    kg_per_unit: Number = Field(ge=1e-4, le=10**9)
    name: str | None = None
    unit: str | None = None
    m3_per_unit: Number = Field(default=0, ge=0, le=10**6)
    urgency: Number = Field(default=1, ge=0, le=10**6)
    per_person: Ration | None = None
    per_person_per_day: Ration | None = None

    def describe(self, quantity: int) -> str:
        if self.id == CARGO:
            return f"{quantity:,} kg"
        return f"{quantity:,} \u00d7 {self.name or self.id}" + (f" ({self.unit})" if self.unit else "")


PLAIN_CARGO = Item(id=CARGO, kg_per_unit=1, unit="kg")


def cargo(kg: int) -> Goods:
    return Goods({CARGO: kg} if kg else {})


def total(parts: Iterable[Mapping[str, int]]) -> Goods:
    goods = Goods()
    for part in parts:
        goods.update(part)
    return goods


def negated(goods: Mapping[str, int]) -> Goods:
    return Goods({item: -quantity for item, quantity in goods.items()})


def whole_units(*factors: float) -> int:
    """Their product, rounded up. In decimals, since in floats 100 people at 1.1 would need 111."""
    product = Decimal(1)
    for factor in factors:
        product *= Decimal(str(factor))
    return int(product.to_integral_value(ROUND_CEILING))
