"""What is carried: items, in whole units."""

from collections import Counter
from collections.abc import Iterable, Mapping

from planner.model.base import Id, Model

# By item. `+`, `-` and `&` keep only what is above zero, which is how goods behave.
Goods = Counter[str]

CARGO = "cargo"
UNLIMITED = 10**16  # as a depot's stock: more than any amount that can be asked for


class Item(Model):
    id: Id
    kg_per_unit: float


PLAIN_CARGO = Item(id=CARGO, kg_per_unit=1)


def cargo(kg: int) -> Goods:
    return Goods({CARGO: kg} if kg else {})


def total(parts: Iterable[Mapping[str, int]]) -> Goods:
    goods = Goods()
    for part in parts:
        goods.update(part)
    return goods


def negated(goods: Mapping[str, int]) -> Goods:
    return Goods({item: -quantity for item, quantity in goods.items()})
