"""What really happened, by the simulator's own count."""

from planner.model.base import Model


class Tally(Model):
    requested_kg: int
    delivered_kg: int
    hours: float
    trips: int
    vehicle_hours: float
    cost: float
    aftershocks: int
    closures: int

    @property
    def complete(self) -> bool:
        return self.delivered_kg == self.requested_kg

    def describe(self) -> str:
        return (
            f"Delivered {self.delivered_kg:,} kg of {self.requested_kg:,} kg in {self.hours:.1f} hours, "
            "by the simulator's own count.\n"
            f"Trips: {self.trips:,}. Vehicle hours: {self.vehicle_hours:,.0f}. Cost: {self.cost:,.0f}. "
            f"Aftershocks: {self.aftershocks}. Road closures: {self.closures}."
        )
