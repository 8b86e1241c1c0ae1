// The regions, sortable. Rows are kept and only their changed cells are written.

import { h, label, when, whole } from "./common.js";

const REASONS = { unreachable: "unreachable", no_stock: "no stock", no_vehicle: "no vehicle", beyond_horizon: "no time" };
const names = new Intl.Collator(undefined, { numeric: true });
const COLUMNS = [
  { title: "Region", key: "label", rising: true },
  { title: "Priority", key: "claim", show: (row) => (row.need ? row.priority.toFixed(2) : row.got ? "served" : "no need") },
  { title: "Needed kg", key: "need", show: (row) => whole(row.need) },
  { title: "Delivered kg", key: "got", show: (row) => whole(row.got) },
  { title: "Next arrival", key: "next", rising: true, show: (row) => (row.next < Infinity ? when(row.next) : "–") },
  { title: "Left out kg", key: "unmet_kg", show: (row) => (row.reason ? `${whole(row.unmet_kg)}, ${REASONS[row.reason]}` : "–") },
];

export class RegionTable {
  constructor(node, choose) {
    Object.assign(this, { choose, body: node.tBodies[0], rows: new Map(), column: COLUMNS[1], rising: false });
    this.heads = COLUMNS.map((column) => h("th", { scope: "col" }, h("button", { class: "link", onclick: () => this.#sortBy(column) }, column.title)));
    node.tHead.append(h("tr", {}, this.heads));
  }

  show(known) {
    this.known = known;
    const { plan, overview } = known, next = new Map();
    for (const stop of plan.trips.flatMap((trip) => trip.stops)) {
      if (!stop.done && stop.kg) next.set(stop.region, Math.min(stop.arrive, next.get(stop.region) ?? Infinity));
    }
    const regions = plan.regions.map((region) => {
      const [, got, need] = overview.regions[region.id];
      return { ...region, label: label(region), got, need, claim: need ? region.priority : -1, next: (need && next.get(region.id)) || Infinity };
    });
    const { key } = this.column, compare = key === "label" ? names.compare : (a, b) => (a > b) - (a < b);
    regions.sort((a, b) => (this.rising ? 1 : -1) * compare(a[key], b[key]));
    const focused = document.activeElement, rows = regions.map((region) => this.#row(region));
    if (rows.some((row, place) => this.body.children[place] !== row)) this.body.replaceChildren(...rows);
    if (this.body.contains(focused)) focused.focus({ preventScroll: true });
    COLUMNS.forEach((column, place) =>
      this.heads[place].setAttribute("aria-sort", column !== this.column ? "none" : this.rising ? "ascending" : "descending"));
  }

  #sortBy(column) {
    this.rising = column === this.column ? !this.rising : Boolean(column.rising);
    this.column = column;
    if (this.known) this.show(this.known);
  }

  #row(region) {
    if (!this.rows.has(region.id)) {
      const name = h("button", { class: "link", dir: "auto", onclick: () => this.choose("region", region.id) }, region.label);
      this.rows.set(region.id, h("tr", { "data-region": region.id }, COLUMNS.map((column) => h("td", {}, !column.show && name))));
    }
    const row = this.rows.get(region.id), look = COLUMNS.map(({ key }) => region[key]).join() + region.reason;
    if (row.look !== look) COLUMNS.forEach(({ show }, place) => show && (row.cells[place].textContent = show(region)));
    row.look = look;
    row.lastChild.classList.toggle("bad", Boolean(region.reason));
    return row;
  }
}
