"""What really happened, by the simulator's own count."""

from planner.model.base import Model, unless_empty


class ItemTally(Model):
    requested: int
    delivered: int
    missed: int

    def describe(self) -> str:
        return f"{self.delivered:,} of {self.requested:,}" + f", and {self.missed:,} missed" * bool(
            self.missed
        )


class Tally(Model):
    requested_kg: int
    delivered_kg: int
    hours: float
    trips: int
    vehicle_hours: float
    cost: float
    aftershocks: int
    closures: int
    missed_kg: int = unless_empty(int)  # daily need that lapsed
    items: dict[str, ItemTally] = unless_empty(dict)

    @property
    def complete(self) -> bool:
        """Nothing is needed now, though daily need will come again."""
        if self.items:
            return all(item.delivered + item.missed == item.requested for item in self.items.values())
        return self.delivered_kg + self.missed_kg == self.requested_kg

    def describe(self) -> str:
        by_item = "".join(f"  {name}: {item.describe()}\n" for name, item in self.items.items())
        return (
            f"Delivered {self.delivered_kg:,} kg of {self.requested_kg:,} kg in {self.hours:.1f} hours, "
            f"by the simulator's own count.\n{by_item}"
            f"Trips: {self.trips:,}. Vehicle hours: {self.vehicle_hours:,.0f}. Cost: {self.cost:,.0f}. "
            f"Aftershocks: {self.aftershocks}. Road closures: {self.closures}."
        )
