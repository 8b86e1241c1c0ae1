// Goods in words. They come as units by item, and plain kilograms are the item `cargo`.

import { h, kg, whole } from "./common.js";

const CARGO = { id: "cargo", name: "Plain cargo", unit: "kg" };
let items = new Map();

export const setItems = (listed) => (items = new Map(listed.map((item) => [item.id, item.id === CARGO.id ? CARGO : item])));
export const byItem = () => items.size > 0;
export const itemName = (id) => items.get(id)?.name ?? id;
export const withUnit = (id) => (items.get(id)?.unit ? `${itemName(id)} (${items.get(id).unit})` : itemName(id));
export const unitsOf = (goods, id) => (Object.hasOwn(goods, id) ? goods[id] : 0);
// Isolated, or a name that runs right to left would take the next number with it.
export const amount = (id, units) => (id === CARGO.id ? kg(units) : `${whole(units)} × ${isolated(withUnit(id))}`);
const isolated = (text) => (/[\u0590-\u08ff]/.test(text) ? `\u2068${text}\u2069` : text);
const amounts = (goods) => Object.entries(goods).filter(([, units]) => units).map(([id, units]) => amount(id, units));
export const describe = (goods) => amounts(goods).join(", ") || (byItem() ? "nothing" : kg(0));
export const goodsList = (goods) => h("ul", { class: "goods" }, (amounts(goods).length ? amounts(goods) : ["Nothing"]).map((text) => h("li", {}, text)));
// Never 100% while anything is lacking.
export const percentage = (share) => `${Math.floor(100 * share + 1e-9)}%`;

export function itemOptions(chosen) {
  const listed = [...items.keys()].sort((a, b) => (a === CARGO.id) - (b === CARGO.id));
  return listed.map((id) => h("option", { value: id, selected: id === chosen }, withUnit(id)));
}

export function total(parts) {
  const sums = new Map();
  for (const [id, units] of parts.flatMap(Object.entries)) sums.set(id, (sums.get(id) ?? 0) + units);
  return Object.fromEntries(sums);
}
