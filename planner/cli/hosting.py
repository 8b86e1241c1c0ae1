"""The service with its log, broker and HTTP server, started and stopped in order."""

import asyncio
import logging
import signal
import sqlite3
from collections.abc import Callable, Coroutine
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from planner.cli.narration import Narrator
from planner.console.routes import serving
from planner.formats.scenario_folder import fingerprint
from planner.model.base import InputError
from planner.model.scenario import Scenario
from planner.model.topics import Address, Topics
from planner.operation.state import State
from planner.search.options import SearchOptions
from planner.stream.broker import embedded_broker
from planner.stream.log import open_log
from planner.stream.ports import require_free
from planner.stream.service import Recovered, Service, recover

Companion = Callable[[Service], Coroutine[None, None, None]]
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Hosting:
    broker: Address
    embed_broker: bool
    http: Address
    state_folder: Path
    clock_speed: float


def host(
    scenario: Scenario, hosting: Hosting, options: SearchOptions, companion: Companion | None = None
) -> State:
    """Run until a signal comes, or until `companion` returns."""
    if hosting.embed_broker:
        require_free(
            hosting.broker,
            "The embedded broker",
            "Give another --mqtt-port, or --broker to use one that is running.",
        )
    require_free(hosting.http, "The HTTP server", "Give another --http HOST:PORT.")
    with ExitStack() as stack:
        log = stack.enter_context(open_log(hosting.state_folder, fingerprint(scenario)))
        recovered = recover(scenario, log, options)
        if recovered.state.schedule:
            logger.info(
                "Carrying on from slot %d, schedule %d.", recovered.state.slot, recovered.state.version
            )
        if hosting.embed_broker:
            stack.enter_context(embedded_broker(hosting.broker, hosting.state_folder / "broker"))
        try:
            asyncio.run(_serve(recovered, hosting, options, companion))
        except* sqlite3.Error as failures:
            cause = failures.exceptions[0]
            raise InputError(f"The log in {hosting.state_folder} cannot be written: {cause}") from None
    return recovered.state


async def _serve(
    recovered: Recovered, hosting: Hosting, options: SearchOptions, companion: Companion | None
) -> None:
    service = Service(recovered, hosting.broker, hosting.clock_speed, options)
    service.on_schedule = Narrator(service.state)
    stop = asyncio.Event()
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(signal_number, stop.set)
    async with serving(service, hosting.http):
        print(
            f"Broker    mqtt://{hosting.broker}, topics {Topics(service.state.scenario.name).root}#",
            f"Schedule  http://{hosting.http}/api/schedule",
            f"State     {hosting.state_folder}",
            "Ctrl-C stops.\n",
            sep="\n",
            flush=True,
        )
        jobs = [service.run(), stop.wait(), *([companion(service)] if companion else [])]
        tasks = [asyncio.create_task(job) for job in jobs]
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in reversed(tasks):
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task
