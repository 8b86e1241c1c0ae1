"""HTTP routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from planner.model.topics import Address
from planner.stream.service import Service

SERVICE = web.AppKey("service", Service)
routes = web.RouteTableDef()


@routes.get("/")
async def index(request: web.Request) -> web.Response:
    raise web.HTTPFound("/api/schedule")


@routes.get("/api/schedule")
async def schedule(request: web.Request) -> web.Response:
    if in_force := request.app[SERVICE].state.schedule:
        return web.json_response(text=in_force.model_dump_json())
    return web.json_response({"error": "the first plan is not ready yet"}, status=503)


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    service = request.app[SERVICE]
    service.metrics.observe(service.state)
    return web.Response(
        body=generate_latest(service.metrics.registry), headers={"Content-Type": CONTENT_TYPE_LATEST}
    )


@routes.get("/healthz")
async def health(request: web.Request) -> web.Response:
    return web.Response(text="ok\n")


@routes.get("/readyz")
async def readiness(request: web.Request) -> web.Response:
    if request.app[SERVICE].ready:
        return web.Response(text="ready\n")
    return web.Response(text="waiting for the broker or the first plan\n", status=503)


@asynccontextmanager
async def serving(service: Service, address: Address) -> AsyncIterator[None]:
    app = web.Application()
    app[SERVICE] = service
    app.add_routes(routes)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await web.TCPSite(runner, *address).start()
        yield
    finally:
        await runner.cleanup()
