// Each vehicle's trips along the clock.

import { h, hour, kg, when } from "./common.js";

const HOUR = 3600;
let start = 0, span = 1;
const share = (time) => (time - start) / span;
const percent = (part) => `${100 * part}%`;

export function drawTimeline(node, { plan, overview }, choose) {
  const end = plan.trips.reduce((last, trip) => Math.max(last, trip.back), overview.now + 3 * HOUR);
  start = overview.now - (end - overview.now) / 8;
  span = end - start;
  const step = HOUR * ([1, 2, 3, 6, 12, 24, 48].find((hours) => span / HOUR / hours <= 9) ?? 96);
  const ticks = [];
  for (let time = new Date(start * 1000).setMinutes(60, 0, 0) / 1000; time < end; time += step) {
    ticks.push(h("span", { style: { left: percent(share(time)) } }, step > 2 * HOUR ? when(time) : hour(time)));
  }
  const out = (id) => overview.vehicles[id].doing === "off_duty";
  const bars = new Map(Object.keys(overview.vehicles).sort((a, b) => out(a) - out(b)).map((id) => [id, []]));
  for (const trip of plan.trips) bars.get(trip.vehicle)?.push(bar(trip));
  const focused = node.contains(document.activeElement) && document.activeElement.textContent;
  node.replaceChildren(
    h("div", { class: "lane axis" }, h("span"), h("div", { class: "track" }, ticks)),
    ...[...bars].map(([id, own]) => h("div", { class: "lane" },
      h("button", { class: "link", onclick: () => choose("vehicle", id) }, id),
      h("div", { class: "track" }, own, out(id) && h("span", { class: "quiet" }, "Out of service")))),
    h("div", { id: "present", title: "Now" }),
  );
  if (focused) [...node.querySelectorAll("button")].find((button) => button.textContent === focused)?.focus({ preventScroll: true });
}

function bar({ id, state, depart, back, stops }) {
  const left = Math.max(0, share(depart)), drops = stops.map((stop) => `${kg(stop.kg)} to ${stop.region} at ${hour(stop.arrive)}`);
  return h("span", {
    class: `bar ${state}`,
    style: { left: percent(left), width: percent(share(back) - left) },
    title: `${id}, ${state}, leaves ${when(depart)}: ${drops.join("; ") || "called back"}`,
  }, stops.map((stop) => stop.region).join(" ") || "Called back");
}

export function markPresent(now) {
  document.getElementById("present").style.left = `calc(7rem + (100% - 7rem) * ${Math.min(1, share(now))})`;
}
