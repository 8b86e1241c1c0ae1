"""Jobs that end together."""

import asyncio
from collections.abc import Coroutine


async def together(*jobs: Coroutine[object, object, object]) -> None:
    """Run until one returns or raises. The others are then cancelled, the last first, and waited for."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        done.pop().result()
    finally:
        for task in reversed(tasks):
            await stop(task)


async def stop(task: asyncio.Task[object] | asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.wait([task])
