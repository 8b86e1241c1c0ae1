"""Commands around a running operation: who may take part, and what happened."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli.terminal import ScenarioArgument

Names = list[str] | None


def report(
    state_folder: Annotated[Path, typer.Argument(metavar="STATE_DIR", help="The --state folder of a run.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the HTML and CSV.")] = Path(
        "report"
    ),
) -> None:
    """Write what was asked for, sent and delivered, as HTML and CSV."""
    from planner.cli.audit import write_report

    write_report(state_folder, out)


def credentials(
    scenario: ScenarioArgument,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where they are kept, such as mosquitto/.")],
    source: Annotated[
        Names, typer.Option(metavar="NAME", help="A gateway or reporter. May be repeated.")
    ] = None,
    vehicle: Annotated[
        Names, typer.Option(metavar="ID", help="A vehicle that the scenario does not list.")
    ] = None,
    coordinator: Annotated[
        Names, typer.Option(metavar="NAME", help="Default: one called coordinator.")
    ] = None,
    simulator: Annotated[
        bool, typer.Option("--simulator", help="Add a user that speaks for all, for drills.")
    ] = False,
    host: Annotated[
        Names, typer.Option(metavar="NAME", help="The broker's name or address: turns TLS on.")
    ] = None,
) -> None:
    """Make passwords, access rules and certificates for a broker. Run it again to add users."""
    from planner.formats.scenario_folder import load_scenario
    from planner.model.base import InputError
    from planner.stream.certificates import issue_certificates
    from planner.stream.credentials import PLANNER, add_users, write_for_mosquitto

    loaded = load_scenario(scenario)
    wanted = {
        PLANNER: [PLANNER],
        "coordinator": coordinator or ["coordinator"],
        "source": source or [],
        "vehicle": [*loaded.vehicles, *(vehicle or [])],
        "simulator": ["simulator"] * simulator,
    }
    try:
        users = add_users(folder, wanted)
        write_for_mosquitto(folder, users, loaded)
        (folder / "listeners").mkdir(exist_ok=True)
        if host or (folder / "tls").exists():
            issue_certificates(folder, host or [], [user.name for user in users])
            tls = folder / "tls"
            print(f"Give every client {tls / 'ca.crt'}. Their certificates are in {tls / 'clients'}.")
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot make the credentials in {folder}: {error}") from None
    print(f"{len(users):,} users. Each one's password is in {folder / 'secrets'}/ROLE/USER.")
