// Each item across the whole operation, and the region that has least of it.

import { fill, h, label, whole } from "./common.js";
import { percentage, unitsOf, withUnit } from "./goods.js";

const TITLES = ["Item", "Needed", "Delivered", "In stock", "To arrive", "Left out", "Missed", "Worst served"];

export function drawSupply(node, { plan, overview, item }, choose) {
  const link = (kind, id, text) => h("button", { class: "link", dir: "auto", "data-id": id, onclick: () => choose(kind, id) }, text);
  const lack = (units) => h("td", { class: units > 0 && "bad" }, units ? whole(units) : "–");
  const worst = ({ share, region }) =>
    share < 1 ? [`${percentage(share)} `, link("region", region, label(plan.regions.find(({ id }) => id === region)))] : "All in full";
  fill(node.tHead, h("tr", {}, TITLES.map((title) => h("th", { scope: "col" }, title))));
  fill(node.tBodies[0], overview.goods.map(({ id, outstanding, delivered, stock, on_its_way, missed }) =>
    h("tr", { "data-item": id, class: id === item && "chosen" },
      h("td", {}, link("item", id, withUnit(id))),
      [whole(outstanding), whole(delivered), stock === null ? "No limit" : whole(stock), on_its_way ? whole(on_its_way) : "–"].map((text) => h("td", {}, text)),
      lack(unitsOf(plan.left_out, id)),
      lack(missed),
      h("td", {}, Object.hasOwn(plan.worst_served, id) ? worst(plan.worst_served[id]) : "–"))));
}
