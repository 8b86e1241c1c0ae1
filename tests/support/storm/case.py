"""Where a storm takes place."""

import itertools

from tests.support.scenarios import depot, region, road, scenario, truck

ISLAND = "island"


def stormy_scenario(dice):
    """A ring of roads with some chords, and one region on an island. Depot D0 never runs out."""
    regions = [region(f"R{n}", dice.choice([0, 600, 1500, 3200])) for n in range(dice.randint(2, 5))]
    depots = [depot("D0", 100_000), depot("D1", dice.choice([None, 0, 2000, 6000]))]
    places = [site.id for site in regions + depots] + ["J1", "J2"]
    dice.shuffle(places)
    links = [*itertools.pairwise([*places, places[0]]), *(dice.sample(places, 2) for _ in range(3))]
    return scenario(
        [*regions, region(ISLAND, 700)],
        [road(f"{a}-{b}-{n}", dice.uniform(2, 20)) for n, (a, b) in enumerate(links)],
        [truck(f"V{n}", f"D{n % 2}", dice.choice([1000, 2500])) for n in range(dice.randint(1, 4))],
        depots,
        {place: (dice.random() / 5, dice.random() / 5) for place in places if dice.random() < 0.7},
        **{flag: dice.random() < 0.3 for flag in ("fuzzy_roads", "depart_on_slot", "reload_anywhere")},
    )
