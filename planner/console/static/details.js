// The chosen region, depot, vehicle or road: what is known of it, and what can be done to it.

import { byId, fill, h, kg, label, newId, when, whole } from "./common.js";

const DOING = { under_way: "Under way", dispatched: "Dispatched", idle: "Idle", off_duty: "Out of service" };
const facts = (rows) => h("dl", { class: "facts" }, rows.filter(Boolean).map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));
const list = (lines, otherwise) => h("ul", {}, lines.length ? lines.map((line) => h("li", {}, line)) : h("li", { class: "quiet" }, otherwise));

export class Details {
  constructor(page) {
    this.page = page;
    byId("unchoose").addEventListener("click", () => this.choose());
    addEventListener("keydown", ({ key }) => key === "Escape" && this.choose());
  }

  async find(input) {
    const { plan, overview } = this.page.known, wanted = input.value.trim().toLowerCase();
    const things = [
      ...plan.regions.map((site) => ["region", site.id, site.name]),
      ...plan.depots.map((site) => ["depot", site.id, site.name]),
      ...Object.keys(overview.vehicles).map((id) => ["vehicle", id]),
    ];
    const road = await this.page.ask("view/road", input.value.trim()).then(({ id }) => id, () => null);
    const found = things.find(([, id]) => id.toLowerCase() === wanted) ?? things.find(([, , name]) => name?.toLowerCase() === wanted)
      ?? (road && ["road", road]) ?? things.find(([, , name]) => name?.toLowerCase().includes(wanted));
    input.setCustomValidity(found ? "" : "Nothing has that id or name.");
    if (input.reportValidity()) this.choose(...found);
  }

  async choose(kind, id) {
    this.choice = kind && { kind, id };
    this.page.onChoice(this.choice);
    byId("chosen").hidden = !kind;
    for (const part of ["actions", "answer", "facts"]) byId(part).replaceChildren();
    this.offered = null;
    await this.refresh().catch(() => fill(byId("answer"), "The planner does not answer."));
    if (!kind) return;
    byId("chosen-name").focus({ preventScroll: true });
    byId("chosen").scrollIntoView({ block: "nearest" });
  }

  async refresh() {
    const choice = this.choice;
    if (!choice) return;
    const { title, state, actions, body } = await this[choice.kind](choice.id);
    if (choice !== this.choice) return;
    fill(byId("chosen-name"), title);
    fill(byId("facts"), body);
    // Forms stay as they are while someone may be typing.
    if (this.offered === `${state}`) return;
    const hadFocus = byId("actions").contains(document.activeElement);
    this.offered = `${state}`;
    byId("actions").replaceChildren(...actions().filter(Boolean));
    if (hadFocus) byId("actions").querySelector("button").focus();
  }

  // An id is used until the planner has answered it, so that a second press cannot count twice.
  #form(button, path, fields, report, vehicle) {
    let id = newId();
    const inputs = fields.map(([name, label, min = 0]) => h("label", {}, label, h("input", { name, type: "number", min, required: true })));
    const submit = async (event) => {
      event.preventDefault();
      const values = Object.fromEntries([...new FormData(event.target)].map(([name, value]) => [name, Number(value)]));
      const { answered, taken, text } = await this.page.act(path, { id, ...report, ...values }, vehicle);
      if (answered) id = newId();
      if (taken) event.target.reset();
      fill(byId("answer"), taken ? `${text} The next plan takes it into account.` : h("span", { class: "bad" }, text));
    };
    return h("form", { onsubmit: submit }, inputs, h("button", {}, button));
  }

  async region(id) {
    const { known } = this.page, about = await this.page.ask("view/region", id), { plan, last_plan: last } = about;
    const [, got, need] = known.overview.regions[id], name = known.plan.regions.find((region) => region.id === id)?.name;
    const casualties = about.affected ? `${whole(about.severe ?? 0)} severe of ${whole(about.affected)}` : "none known";
    const indexed = about.given_priority === null, usable = about.surplus_kg > 0 && need > 0;
    return {
      title: label({ id, name }),
      state: usable,
      actions: () => [
        usable && this.#form("Set the surplus against the need", "api/control", [], { command: "use_surplus", region: id }),
        this.#form("Add demand", "api/report/demand", [["kg", "More kg (below 0 cancels)", null]], { region: id }),
        this.#form("Update", "api/report/casualty", [["affected", "People affected"], ["severe", "Of them, severe"]], { region: id }),
      ],
      body: [
        h("h3", {}, "Need"),
        facts([["Still needed", kg(need)], ["Delivered", kg(got)], about.surplus_kg > 0 && ["Of that, a surplus", kg(about.surplus_kg)]]),
        plan?.shortfall && h("p", { class: "bad" }, `It ${plan.shortfall} (${kg(plan.unmet_kg)}).`),
        h("h3", {}, "Priority"),
        facts([
          plan && [`In this plan${need ? `, rank ${plan.rank}` : ""}`, plan.priority.toFixed(2)],
          !indexed && ["Set in the scenario", about.given_priority.toFixed(2)],
          indexed && [`For casualties now: ${casualties}`, about.casualty_part.toFixed(2)],
          indexed && [`For waiting now: ${about.hours_waited.toFixed(1)} h`, about.wait_part.toFixed(2)],
          about.urgency && ["Raised for its long wait to", about.urgency.toFixed(2)],
        ]),
        h("h3", {}, "Trips"),
        list((plan?.visits ?? []).map((v) => `${when(v.arrive)}: ${kg(v.kg)} on ${v.vehicle}, ${v.state}`), "None."),
        plan && last && last.version !== plan.version && [h("h3", {}, `Since version ${last.version}`), list(changes(last, plan), "Nothing has changed.")],
      ],
    };
  }

  async depot(id) {
    const { plan, overview } = this.page.known, stock = overview.stocks[id], name = plan.depots.find((depot) => depot.id === id).name;
    const loads = plan.trips.filter((trip) => trip.depot === id && trip.depart >= overview.planned_at).flatMap((trip) => trip.stops);
    return {
      title: label({ id, name }),
      actions: () => [
        this.#form("Set stock", "api/report/stock", [["kg", "Counted kg"]], { depot: id }),
        this.#form("Add stock", "api/report/stock", [["received_kg", "Received kg"]], { depot: id }),
      ],
      body: [h("h3", {}, "Stock"), facts([["On the shelves", stock === null ? "No limit" : kg(stock)], ["To load in this plan", kg(loads.reduce((sum, stop) => sum + stop.kg, 0))]])],
    };
  }

  async vehicle(id) {
    const { known: { plan, overview }, ask, operation } = this.page, vehicle = overview.vehicles[id], out = vehicle.doing === "off_duty", { away } = vehicle;
    const link = h("p", {}, h("span", { class: "quiet" }, "The driver's link needs the token."));
    const showLink = (key) => fill(link, h("a", { target: "_blank", href: `driver#${new URLSearchParams({ operation: operation ?? overview.operation, vehicle: id, key })}` }, "Driver's page"), " (copy this link to the driver)");
    return {
      title: id,
      state: [out, away?.trip],
      actions: () => {
        ask("view/driver-key", id).then(showLink, () => {});
        return [
          this.#form(out ? "Put back in service" : "Take out of service", "api/vehicle", [], { event: out ? "available" : "unavailable" }, id),
          away && this.#form("It is back at its depot", "api/vehicle", [], { event: "returned", trip: away.trip }, id),
          link,
        ];
      },
      body: [
        h("h3", {}, "Vehicle"),
        facts([["Now", DOING[vehicle.doing]], ["Depot", vehicle.depot], ["Holds", kg(vehicle.capacity_kg)], away && [`Aboard, on trip ${away.trip}`, kg(away.aboard_kg)]]),
        out && away && h("p", {}, "Put back in service, it goes on from where it stopped, with its load."),
        h("h3", {}, "Trips"),
        list(plan.trips.filter((trip) => trip.vehicle === id).map((trip) =>
          `${when(trip.depart)}, ${overview.open_trips[trip.id] ?? (trip.state === "planned" ? "planned" : "ended")}: ${trip.stops.map((stop) => `${kg(stop.kg)} to ${stop.region}`).join(", ") || "called back"}`), "None."),
      ],
    };
  }

  async road(id) {
    const road = await this.page.ask("view/road", id);
    return {
      title: road.name ? `Road ${id}: ${road.name}` : `Road ${id}`,
      state: road.closed,
      actions: () => [this.#form(road.closed ? "Reopen road" : "Close road", "api/report/road", [], { road: id, closed: !road.closed })],
      body: [h("h3", {}, "Road"), facts([
        ["Now", road.closed ? "Closed" : "Open"],
        road.closed && ["Closed by", road.closed_by.join(", ")],
        ["Length", road.km < 1 ? `${whole(1000 * road.km)} m` : `${road.km.toFixed(1)} km`],
        ["Condition, 100 is best", whole(road.condition)],
        ["Traffic, 100 is a jam", whole(road.traffic)],
        ["Dispatched trips on it", whole(road.trips.length)],
      ])],
    };
  }
}

function changes(before, now) {
  const next = ({ visits }) => (visits.length ? when(visits[0].arrive) : "none");
  const aspects = {
    Priority: (plan) => plan.priority.toFixed(2),
    Requested: (plan) => kg(plan.requested_kg),
    Delivered: (plan) => kg(plan.delivered_kg),
    "Left out": (plan) => kg(plan.unmet_kg),
    "Next arrival": next,
    Vehicles: ({ visits }) => [...new Set(visits.map((visit) => visit.vehicle))].join(", ") || "none",
  };
  return Object.entries(aspects).filter(([, show]) => show(before) !== show(now)).map(([name, show]) => `${name}: ${show(before)} → ${show(now)}`);
}
