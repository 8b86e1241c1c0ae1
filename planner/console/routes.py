"""HTTP routes."""

import hmac
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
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
    reason = request.app[SERVICE].not_ready
    return web.Response(text=f"{reason or 'ready'}\n", status=503 if reason else 200)


def requiring(token: str) -> Middleware:
    """Probes need no token, as they say nothing of the operation."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        given = request.headers.get("Authorization", "").encode(errors="replace")
        if request.path not in ("/healthz", "/readyz") and not hmac.compare_digest(
            given, f"Bearer {token}".encode()
        ):
            raise web.HTTPUnauthorized(headers={"WWW-Authenticate": "Bearer"})
        return await handler(request)

    return check


@asynccontextmanager
async def serving(service: Service, address: Address, token: str | None) -> AsyncIterator[None]:
    app = web.Application(middlewares=[requiring(token)] if token else [])
    app[SERVICE] = service
    app.add_routes(routes)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await web.TCPSite(runner, *address).start()
        yield
    finally:
        await runner.cleanup()
