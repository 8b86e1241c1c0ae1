// One vehicle's trips. A press is stored first and sent after, in order, until the planner answers it.

import { byId, fill, h, newId, pause, request } from "./common.js";
import { byItem, describe, goodsList, setItems, total, unitsOf, withUnit } from "./goods.js";
import { sketch } from "./sketch.js";
import { ago, clockNow, describeHours, hour, setZone, when, withPlainTimes, zoneName } from "./time.js";

const { operation, vehicle, key } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const seconds = (time) => Date.parse(time) / 1000;
const ask = (path, body) => request(path, { key, query: { operation, id: vehicle }, body });
const NOTHING_KEPT = { view: null, heard: 0, presses: [], problems: [] };
const SHELF = `driver ${operation} ${vehicle} ${key}`;
const kept = () => JSON.parse(localStorage.getItem(SHELF)) ?? NOTHING_KEPT;
const keep = (change) => localStorage.setItem(SHELF, JSON.stringify({ ...kept(), ...change(kept()) }));
let failure = null, busy = Promise.resolve(), shownStep, pressedAt = 0;

function press(...reports) {
  if (Date.now() - pressedAt < 600) return; // a double tap would hit the next button
  pressedAt = Date.now();
  keep(({ view, heard, presses }) => ({
    presses: [...presses, ...reports.map((report) => ({ id: newId(), time: clockNow(view, heard), ...report }))],
  }));
  show();
  synchronise();
}

async function exchange() {
  for (let next; (next = kept().presses.find((waiting) => !waiting.answered)); ) {
    const [{ outcome, reason }] = await ask("api/vehicle", next);
    keep(({ presses, problems }) => ({
      presses: presses.map((other) => (other.id === next.id ? { ...other, answered: true } : other)),
      problems: reason && outcome !== "accepted" ? [...problems, `“${next.event}” was not taken: ${withPlainTimes(reason)}. Tell your coordinator.`] : problems,
    }));
  }
  const view = await ask("view/driver");
  keep(({ presses }) => ({ view, heard: Date.now(), presses: presses.filter((waiting) => !waiting.answered) }));
}

function synchronise() {
  busy = busy.then(exchange).then(() => (failure = null), (error) => (failure = error));
  return busy.then(show);
}

// The planner's view, with the presses that it does not show yet.
function progressed({ view, presses }) {
  for (const { event, trip: id, region, kg, items } of presses) {
    const trip = view.trips.find((other) => other.id === id);
    const stranded_trip = view.trips.find((other) => other.status === "departed")?.id;
    if (event.endsWith("available")) Object.assign(view, { on_duty: event === "available", trips: [], stranded_trip });
    else if (trip && event === "delivered") trip.unloaded[region] = items ?? { cargo: kg };
    else if (trip) trip.status = event;
  }
  return { ...view, trips: view.trips.filter((trip) => !["returned", "refused"].includes(trip.status)) };
}

function step(view, trip) {
  const name = (site) => view.sites[site].name, button = (text, ...report) => h("button", { class: "main", onclick: () => press(...report) }, text);
  if (!view.on_duty) {
    const available = { event: "available" }, out = h("h2", {}, "You are out of service");
    if (!view.stranded_trip) return [out, h("p", {}, "When you are mended, and at your depot:"), button("Back in service", available)];
    return [
      out,
      h("p", {}, "When you are mended, say where you are. On the road you go on with your load. At the depot it goes back into stock."),
      button("Mended, on the road", available),
      button("Mended, at the depot", { event: "returned", trip: view.stranded_trip }, available),
    ];
  }
  if (!trip) return [h("h2", {}, "No trip now"), h("p", {}, "A new one will appear here.")];
  const load = `${byItem() ? "" : `${describe(trip.load)} `}at ${name(trip.depot)}`, leave = `Leave ${when(seconds(trip.depart))}`;
  const cargo = byItem() && goodsList(trip.load);
  const stop = trip.stops.find(({ region }) => !Object.hasOwn(trip.unloaded, region)), about = { trip: trip.id };
  if (trip.status === "planned") {
    const awaited = trip.awaits_stock && h("p", {}, "Some of its goods have not reached the depot yet.");
    return [h("h2", {}, "Wait for your next trip"), h("p", {}, `Planned: load ${load}. ${leave}. This may change.`), cargo, awaited];
  }
  if (trip.status === "sent") {
    const refuse = h("button", { onclick: () => confirm("Refuse this trip?") && press({ event: "refused", ...about }) }, "I cannot take it");
    return [h("h2", {}, `New trip: load ${load}`), cargo, h("p", {}, leave), button("Accepted", { event: "accepted", ...about }), refuse];
  }
  if (trip.status === "accepted") return [h("h2", {}, `Load ${load}`), cargo, h("p", {}, leave), button("Departed", { event: "departed", ...about })];
  // Once the stops are made, an instruction to deliver is out of date.
  const told = trip.instruction && (stop || trip.instruction.action !== "deliver") && h("p", { class: "bad" }, trip.instruction.text);
  const returned = { event: "returned", ...about }, home = name(trip.end_depot);
  if (!stop && trip.way_home === false) {
    const why = told || h("p", { class: "bad" }, `No open road leads to ${home}.`);
    return [h("h2", {}, "Wait somewhere safe"), why, h("button", { onclick: () => confirm(`Are you back at ${home}?`) && press(returned) }, "I got back anyway")];
  }
  if (!stop) return [h("h2", {}, `Return to ${home}`), told, button("Returned", returned)];
  const open = describeHours(view.sites[stop.region].hours);
  return [
    h("h2", {}, byItem() ? `Unload at ${name(stop.region)}` : `Take ${describe(stop.goods)} to ${name(stop.region)}`),
    told,
    open && h("p", {}, `Open ${open}`),
    unloading(trip, stop),
  ];
}

// The planned amounts, for the driver to correct.
function unloading(trip, { region, goods }) {
  const gone = total(Object.values(trip.unloaded));
  const inputs = (byItem() ? Object.keys(goods) : ["cargo"]).map((item) => {
    const aboard = Math.max(0, unitsOf(trip.load, item) - unitsOf(gone, item));
    return [item, h("input", { type: "number", inputmode: "numeric", min: 0, value: Math.min(aboard, unitsOf(goods, item)), required: true, max: aboard })];
  });
  const deliver = () => {
    if (!inputs.every(([, input]) => input.reportValidity())) return;
    const items = Object.fromEntries(inputs.map(([item, input]) => [item, Number(input.value)]));
    press({ event: "delivered", trip: trip.id, region, ...(byItem() ? { items } : { kg: items.cargo }) });
  };
  return [
    inputs.map(([item, input]) => h("label", { class: byItem() && "item" }, byItem() ? withUnit(item) : "Kilograms unloaded", input)),
    h("button", { class: "main", onclick: deliver }, "Delivered"),
  ];
}

// With its day, unless that is today.
const timeOf = (time, { now }) => (when(time).slice(0, 3) === when(now).slice(0, 3) ? hour(time) : when(time));

function itinerary(view, trip) {
  const row = (time, verb, id, goods, roads, done) => {
    const { name, at, hours } = view.sites[id], open = goods && !done && describeHours(hours);
    return [seconds(time), h("li", { class: done && "done" },
      h("span", {}, timeOf(seconds(time), view)),
      h("span", {}, `${done ? "✓ " : ""}${verb} `, h("b", { dir: "auto" }, name), " ", at && h("a", { href: `geo:${at}` }, "map")),
      h("span", {}, goods && !byItem() && describe(goods)),
      goods && byItem() && goodsList(goods),
      open && h("span", { class: "quiet" }, `Open ${open}`),
      !done && roads?.length > 0 && h("span", { class: "quiet" }, `By ${roads.join(", ")}`))];
  };
  const rows = [
    row(trip.depart, "Leave", trip.depot, Object.keys(trip.load).length ? trip.load : null, null, trip.status === "departed"),
    ...trip.stops.map(({ arrive, region, goods, road_names }, n) => {
      const done = Object.hasOwn(trip.unloaded, region);
      return row(arrive, `${n + 1}.`, region, done ? trip.unloaded[region] : goods, road_names, done);
    }),
    ...(trip.way_home === false ? [] : [row(trip.return, "Return to", trip.end_depot, null, trip.return_road_names)]),
  ];
  for (const [from, to] of trip.rests) {
    const rest = h("li", { class: "rest" }, h("span", {}, timeOf(from, view)), h("span", {}, `Rest where you are, until ${when(to)}`));
    rows.splice(rows.findLastIndex(([time]) => time <= from) + 1, 0, [from, rest]);
  }
  return [h("h3", {}, `Trip ${trip.id}`), sketch(trip), h("ol", {}, rows.map(([, line]) => line))];
}

function show() {
  const stored = kept(), waiting = stored.presses.filter((other) => !other.answered).length;
  const saved = waiting ? ` ${waiting} ${waiting > 1 ? "presses are" : "press is"} saved, and will be sent.` : "";
  const age = stored.heard ? ` What you see is ${ago((Date.now() - stored.heard) / 1000)} old.` : "";
  const refused = [401, 404].includes(failure?.status);
  fill(byId("banner"), failure && (refused ? `This link does not work. Ask your coordinator for a new one.${saved}` : `No signal.${saved}${age}`));
  if (!stored.view?.items) return; // nothing yet, or what an earlier release kept
  setZone(stored.view.timezone);
  setItems(stored.view.items);
  const view = progressed(stored), [trip, ...later] = view.trips;
  fill(byId("vehicle"), (document.title = view.vehicle));
  fill(byId("clock"), `${when(clockNow(view, stored.heard))} ${zoneName()}`);
  fill(byId("problems"), stored.problems.length > 0 && h("div", { class: "card" }, stored.problems.map((text) => h("p", { class: "bad" }, text)),
    h("button", { onclick: () => show(keep(() => ({ problems: [] }))) }, "Understood")));
  // Two trips can read alike, and a button must never act on the earlier one.
  const thisStep = `${trip?.id} ${Object.keys(trip?.unloaded ?? {})}`;
  if (thisStep !== shownStep) byId("step").replaceChildren();
  shownStep = thisStep;
  fill(byId("step"), step(view, trip));
  fill(byId("trip"), trip && itinerary(view, trip));
  fill(byId("later"), later.length > 0 && [h("h3", {}, "Later, and may change"), h("ol", {}, later.slice(0, 5).map((next) =>
    h("li", {}, h("span", {}, timeOf(seconds(next.depart), view)), h("span", {}, next.stops.map((stop) => view.sites[stop.region].name).join(", ")))))]);
  fill(byId("duty"), view.on_duty && h("button", { class: "alarm", onclick: () => confirm("Report a breakdown? Your trips go to others.") && press({ event: "unavailable" }) }, "Broken down"));
}

addEventListener("hashchange", () => location.reload());
addEventListener("online", synchronise);
navigator.serviceWorker?.register("offline.js", { scope: "driver" });
show();
for (;;) {
  await synchronise();
  await pause(3);
}
