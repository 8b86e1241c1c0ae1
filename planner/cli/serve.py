"""Commands that run the service."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli.terminal import DEFAULT_SOLVER, Generations, ScenarioArgument, Seconds, Seed, Solver, Threads

MQTT_PORT = 1883
HTTP_PORT = 8080

Http = Annotated[str, typer.Option(metavar="HOST:PORT", help="Where to serve the schedule and the metrics.")]
MqttPort = Annotated[int, typer.Option(min=1, max=65535, help="The embedded broker's port, on loopback.")]
CLOCK_HELP = "Real time; a clock that only close_slot moves; or so many times real time."


def run(
    scenario: ScenarioArgument,
    broker: Annotated[
        str | None, typer.Option(metavar="mqtt://HOST:PORT", help="Default: start the embedded broker.")
    ] = None,
    mqtt_port: MqttPort = MQTT_PORT,
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the log is kept. Default: relief-state/OPERATION."),
    ] = None,
    http: Http = f"127.0.0.1:{HTTP_PORT}",
    clock: Annotated[str, typer.Option(metavar="wall|manual|60x", help=CLOCK_HELP)] = "wall",
    solver: Solver = DEFAULT_SOLVER,
    seconds: Seconds = None,
    generations: Generations = None,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Run the service: reports in over MQTT, a new schedule out at every slot."""
    from planner.cli.hosting import Hosting, host
    from planner.formats.scenario_folder import load_scenario
    from planner.model.topics import Address, level
    from planner.search.options import SearchOptions
    from planner.stream.clock import parse_speed
    from planner.stream.ports import LOOPBACK

    options = SearchOptions(solver, seconds, generations, seed, threads)
    loaded = load_scenario(scenario)
    hosting = Hosting(
        broker=Address.parse(broker, "mqtt", MQTT_PORT) if broker else Address(LOOPBACK, mqtt_port),
        embed_broker=not broker,
        http=Address.parse(http, "http", HTTP_PORT),
        state_folder=state or Path("relief-state", level(loaded.name).replace(".", "%2E")),
        clock_speed=parse_speed(clock),
    )
    host(loaded, hosting, options)


def demo(
    mqtt_port: MqttPort = MQTT_PORT,
    http: Http = f"127.0.0.1:{HTTP_PORT}",
    clock: Annotated[str, typer.Option(metavar="1200x", help="So many times real time.")] = "1200x",
    solver: Solver = DEFAULT_SOLVER,
    seconds: Seconds = None,
    generations: Generations = None,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Play the Chi-Chi earthquake through a broker, the planner and a simulated world."""
    from planner.cli.demo import play
    from planner.model.topics import Address
    from planner.search.options import SearchOptions
    from planner.stream.clock import parse_speed
    from planner.stream.ports import LOOPBACK

    options = SearchOptions(solver, seconds, generations, seed, threads)
    play(Address(LOOPBACK, mqtt_port), Address.parse(http, "http", HTTP_PORT), parse_speed(clock), options)
