"""What the pages and other programs ask for. With several operations, `?operation=` names one."""

import asyncio
from collections.abc import Awaitable
from typing import Any

from aiohttp import web
from pydantic_core import to_json

from planner.console import details, overview
from planner.console.chart import Chart
from planner.console.guard import Keys
from planner.formats.messages import decode
from planner.model.events import Entry, Report
from planner.model.schedule import Receipt
from planner.model.topics import level
from planner.stream.node import Node
from planner.stream.service import Service

NODE = web.AppKey("node", Node)
KEYS = web.AppKey("keys", Keys)
CHARTS = web.AppKey("charts", dict[str, asyncio.Future[Chart]])
SOURCE = "console"
MOST_WRITE_SECONDS = 10
COMPRESSED_FROM_BYTES = 50_000
routes = web.RouteTableDef()


def _operation(request: web.Request) -> str:
    return request.query.get("operation") or request.app[NODE].operations[0]


def _service(request: web.Request) -> Service:
    node, name = request.app[NODE], _operation(request)
    if name not in node.operations:
        raise web.HTTPNotFound(text="There is no such operation.")
    if name not in node.services or not node.services[name].state.schedule:
        raise web.HTTPServiceUnavailable(text=node.not_ready or "Another worker plans this operation.")
    return node.services[name]


def _read(request: web.Request) -> Service:
    request.app[KEYS].require_reader(request)
    return _service(request)


def _chart(request: web.Request, service: Service) -> Awaitable[Chart]:
    charts = request.app[CHARTS]
    if service.name not in charts:
        charts[service.name] = asyncio.ensure_future(asyncio.to_thread(Chart, service.state.scenario))
    return asyncio.shield(charts[service.name])


def _json(document: Any) -> web.Response:
    body = document if isinstance(document, bytes) else to_json(document, inf_nan_mode="null")
    response = web.Response(
        body=body, content_type="application/json", zlib_executor_size=COMPRESSED_FROM_BYTES
    )
    if len(body) >= COMPRESSED_FROM_BYTES:
        response.enable_compression()
    return response


def _found(document: overview.View | None) -> web.Response:
    if document is None:
        raise web.HTTPNotFound(text="Nothing has that id.")
    return _json(document)


@routes.get("/api/schedule")
async def schedule(request: web.Request) -> web.Response:
    return _json(_read(request).state.schedule)


@routes.post("/api/report/{kind}")
async def report(request: web.Request) -> web.Response:
    request.app[KEYS].require_coordinator(request)
    return await _write(request, f"report/{SOURCE}/{level(request.match_info['kind'])}")


@routes.post("/api/control")
async def control(request: web.Request) -> web.Response:
    request.app[KEYS].require_coordinator(request)
    return await _write(request, "control")


@routes.post("/api/vehicle")
async def vehicle_status(request: web.Request) -> web.Response:
    vehicle = request.query.get("id", "")
    request.app[KEYS].require_driver(request, _operation(request), vehicle)
    return await _write(request, f"vehicle/{level(vehicle)}/status")


async def _write(request: web.Request, topic: str) -> web.Response:
    """The body is what MQTT would carry. The answer has a receipt for each entry, once it is in the log."""
    service = _service(request)
    source, kind, reports, refusals = decode(topic, await request.read())
    service.receipts.count(kind, "rejected", len(refusals))
    receipts = [refusal.receipt() for refusal in refusals]
    if trouble := service.log.trouble:
        raise web.HTTPServiceUnavailable(text=trouble)
    try:
        entries = [Entry(service.clock.now(), entry, source) for entry in reports]
        folded = await asyncio.wait_for(service.log.record(entries), MOST_WRITE_SECONDS) if entries else []
    except TimeoutError:
        raise web.HTTPServiceUnavailable(text="The log is slow. Send it again with the same id.") from None
    receipts += [
        Receipt(id=entry.event.id, outcome=outcome, reason=reason)
        for entry, outcome, reason in folded
        if isinstance(entry.event, Report)
    ]
    return _json(receipts)


# What follows serves the two pages, and may change with them.


@routes.get("/view/overview")
async def view_overview(request: web.Request) -> web.Response:
    view = overview.overview(_read(request), request.query.get("id", ""))
    return _json(view | {"operations": list(request.app[NODE].services)})


@routes.get("/view/map")
async def view_map(request: web.Request) -> web.Response:
    return _json((await _chart(request, _read(request))).document)


@routes.get("/view/roads")
async def view_roads(request: web.Request) -> web.Response:
    return _json(overview.troubled_roads(_read(request)))


@routes.get("/view/history")
async def view_history(request: web.Request) -> web.Response:
    return _json(_read(request).state.progress)


@routes.get("/view/plan")
async def view_plan(request: web.Request) -> web.Response:
    service = _read(request)
    return _json(overview.plan(service, await _chart(request, service), request.query.get("id", "")))


@routes.get("/view/region")
async def view_region(request: web.Request) -> web.Response:
    return _found(details.region(_read(request), request.query.get("id", "")))


@routes.get("/view/depot")
async def view_depot(request: web.Request) -> web.Response:
    return _found(details.depot(_read(request), request.query.get("id", "")))


@routes.get("/view/vehicle")
async def view_vehicle(request: web.Request) -> web.Response:
    return _found(details.vehicle(_read(request), request.query.get("id", "")))


@routes.get("/view/road")
async def view_road(request: web.Request) -> web.Response:
    return _found(details.road(_read(request), request.query.get("id", "")))


@routes.get("/view/driver-key")
async def view_driver_key(request: web.Request) -> web.Response:
    request.app[KEYS].require_coordinator(request)
    return _json(request.app[KEYS].for_driver(_operation(request), request.query.get("id", "")))


@routes.get("/view/driver")
async def view_driver(request: web.Request) -> web.Response:
    vehicle = request.query.get("id", "")
    request.app[KEYS].require_driver(request, _operation(request), vehicle)
    return _found(details.driver(_service(request), vehicle))
