// One vehicle's trips. A press is stored first and sent after, in order, until the planner answers it.

import { ago, byId, clockNow, fill, h, hour, kg, newId, pause, request, when, withLocalTimes } from "./common.js";
import { sketch } from "./sketch.js";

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
    const [{ reason }] = await ask("api/vehicle", next);
    keep(({ presses, problems }) => ({
      presses: presses.map((other) => (other.id === next.id ? { ...other, answered: true } : other)),
      problems: reason ? [...problems, `“${next.event}” was not taken: ${withLocalTimes(reason)}. Tell your coordinator.`] : problems,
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
  for (const { event, trip: id, region, kg } of presses) {
    const trip = view.trips.find((other) => other.id === id);
    const stranded_trip = view.trips.find((other) => other.status === "departed")?.id;
    if (event.endsWith("available")) Object.assign(view, { on_duty: event === "available", trips: [], stranded_trip });
    else if (trip && event === "delivered") trip.unloaded[region] = kg;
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
  const load = `${kg(trip.load_kg)} at ${name(trip.depot)}`, leave = `Leave ${when(seconds(trip.depart))}`;
  const stop = trip.stops.find(({ region }) => !Object.hasOwn(trip.unloaded, region)), about = { trip: trip.id };
  if (trip.status === "planned") return [h("h2", {}, "Wait for your next trip"), h("p", {}, `Planned: load ${load}. ${leave}. This may change.`)];
  if (trip.status === "sent") {
    const refuse = h("button", { onclick: () => confirm("Refuse this trip?") && press({ event: "refused", ...about }) }, "I cannot take it");
    return [h("h2", {}, `New trip: load ${load}`), h("p", {}, leave), button("Accepted", { event: "accepted", ...about }), refuse];
  }
  if (trip.status === "accepted") return [h("h2", {}, `Load ${load}`), h("p", {}, leave), button("Departed", { event: "departed", ...about })];
  // Once the stops are made, an instruction to deliver is out of date.
  const told = trip.instruction && (stop || trip.instruction.action !== "deliver") && h("p", { class: "bad" }, trip.instruction.text);
  const returned = { event: "returned", ...about }, home = name(trip.end_depot);
  if (!stop && trip.way_home === false) {
    const why = told || h("p", { class: "bad" }, `No open road leads to ${home}.`);
    return [h("h2", {}, "Wait somewhere safe"), why, h("button", { onclick: () => confirm(`Are you back at ${home}?`) && press(returned) }, "I got back anyway")];
  }
  if (!stop) return [h("h2", {}, `Return to ${home}`), told, button("Returned", returned)];
  const input = h("input", { type: "number", inputmode: "numeric", min: 0, value: stop.kg, required: true, max: trip.load_kg });
  const deliver = () => input.reportValidity() && press({ event: "delivered", ...about, region: stop.region, kg: Number(input.value) });
  return [
    h("h2", {}, `Take ${kg(stop.kg)} to ${name(stop.region)}`),
    told,
    h("label", {}, "Kilograms unloaded", input),
    h("button", { class: "main", onclick: deliver }, "Delivered"),
  ];
}

function itinerary(view, trip) {
  const row = (time, verb, id, load, roads, done) => {
    const { name, at } = view.sites[id];
    return h("li", { class: done && "done" },
      h("span", {}, hour(seconds(time))),
      h("span", {}, `${done ? "✓ " : ""}${verb} `, h("b", { dir: "auto" }, name), " ", at && h("a", { href: `geo:${at}` }, "map")),
      h("span", {}, load !== null && kg(load)),
      !done && roads?.length > 0 && h("span", { class: "quiet" }, `By ${roads.join(", ")}`));
  };
  return [h("h3", {}, `Trip ${trip.id}`), sketch(trip), h("ol", {},
    row(trip.depart, "Leave", trip.depot, trip.load_kg || null, null, trip.status === "departed"),
    trip.stops.map((stop, n) => row(stop.arrive, `${n + 1}.`, stop.region, Object.hasOwn(trip.unloaded, stop.region) ? trip.unloaded[stop.region] : stop.kg, stop.road_names, Object.hasOwn(trip.unloaded, stop.region))),
    trip.way_home !== false && row(trip.return, "Return to", trip.end_depot, null, trip.return_road_names))];
}

function show() {
  const stored = kept(), waiting = stored.presses.filter((other) => !other.answered).length;
  const saved = waiting ? ` ${waiting} ${waiting > 1 ? "presses are" : "press is"} saved, and will be sent.` : "";
  const age = stored.heard ? ` What you see is ${ago((Date.now() - stored.heard) / 1000)} old.` : "";
  const refused = [401, 404].includes(failure?.status);
  fill(byId("banner"), failure && (refused ? `This link does not work. Ask your coordinator for a new one.${saved}` : `No signal.${saved}${age}`));
  if (!stored.view) return;
  const view = progressed(stored), [trip, ...later] = view.trips;
  fill(byId("vehicle"), (document.title = view.vehicle));
  fill(byId("clock"), when(clockNow(view, stored.heard)));
  fill(byId("problems"), stored.problems.length > 0 && h("div", { class: "card" }, stored.problems.map((text) => h("p", { class: "bad" }, text)),
    h("button", { onclick: () => show(keep(() => ({ problems: [] }))) }, "Understood")));
  // Two trips can read alike, and a button must never act on the earlier one.
  const thisStep = `${trip?.id} ${Object.keys(trip?.unloaded ?? {})}`;
  if (thisStep !== shownStep) byId("step").replaceChildren();
  shownStep = thisStep;
  fill(byId("step"), step(view, trip));
  fill(byId("trip"), trip && itinerary(view, trip));
  fill(byId("later"), later.length > 0 && [h("h3", {}, "Later, and may change"), h("ol", {}, later.slice(0, 5).map((next) =>
    h("li", {}, h("span", {}, hour(seconds(next.depart))), h("span", {}, next.stops.map((stop) => view.sites[stop.region].name).join(", ")))))]);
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
