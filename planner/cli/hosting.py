"""The service with its log, broker and HTTP server, started and stopped in order."""

import asyncio
import logging
import signal
from collections.abc import Callable, Coroutine
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

from planner.cli.narration import Narrator
from planner.console.routes import serving
from planner.model.access import Access
from planner.model.base import InputError
from planner.model.scenario import Scenario
from planner.model.topics import Address, Topics
from planner.operation.state import State
from planner.search.options import SearchOptions
from planner.stream.broker import EmbeddedBroker
from planner.stream.ports import require_free
from planner.stream.service import Recovered, Service, recover
from planner.stream.state_folder import open_state_folder

Companion = Callable[[Service], Coroutine[None, None, None]]
TOKEN_VARIABLE = "RELIEF_HTTP_TOKEN"
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Hosting:
    broker: Access | EmbeddedBroker
    http: Address
    state_folder: Path
    clock_speed: float
    http_token: str | None = field(default=None, repr=False)

    def check(self) -> None:
        if not self.http_token and not self.http.on_loopback:
            raise InputError(
                f"To listen on {self.http.host}, HTTP needs a token: "
                f"set {TOKEN_VARIABLE}, or give --http-token-file."
            )
        if isinstance(self.broker, EmbeddedBroker):
            advice = "Give another --mqtt-port, or --broker to use one that is running."
            require_free(self.broker.address, "The embedded broker", advice)
        require_free(self.http, "The HTTP server", "Give another --http HOST:PORT.")


def host(
    scenario: Scenario, hosting: Hosting, options: SearchOptions, companion: Companion | None = None
) -> State:
    """Run until a signal comes, or until `companion` returns."""
    hosting.check()
    with ExitStack() as stack:
        recovered = recover(
            scenario, stack.enter_context(open_state_folder(hosting.state_folder, scenario)), options
        )
        if recovered.state.schedule:
            logger.info(
                "Carrying on from slot %d, schedule %d.", recovered.state.slot, recovered.state.version
            )
        if isinstance(hosting.broker, EmbeddedBroker):
            stack.enter_context(closing(hosting.broker)).start(hosting.state_folder / "broker")
        asyncio.run(_serve(recovered, hosting, options, companion))
    return recovered.state


async def _serve(
    recovered: Recovered, hosting: Hosting, options: SearchOptions, companion: Companion | None
) -> None:
    broker, stop = hosting.broker, asyncio.Event()
    access = broker.access if isinstance(broker, EmbeddedBroker) else broker
    service = Service(recovered, access, hosting.clock_speed, options)
    service.on_schedule = Narrator(service.state)
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(signal_number, stop.set)
    async with serving(service, hosting.http, hosting.http_token):
        print(
            f"Broker    {access}, topics {Topics(service.state.scenario.name).root}#",
            f"Schedule  http://{hosting.http}/api/schedule",
            f"State     {hosting.state_folder}",
            "Ctrl-C stops.\n",
            sep="\n",
            flush=True,
        )
        tasks: list[asyncio.Task[object]] = [
            asyncio.create_task(service.run()),
            asyncio.create_task(stop.wait()),
        ]
        if isinstance(broker, EmbeddedBroker):
            tasks.append(asyncio.create_task(broker.keep_running()))
        if companion:
            tasks.append(asyncio.create_task(companion(service)))
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in reversed(tasks):
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task
