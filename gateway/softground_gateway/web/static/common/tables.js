// Tables and headline figures.

import { h } from "./dom.js";
import { shown } from "./numbers.js";
import { unit, words } from "./words.js";

/** A row is an array of cells, or a finished `tr`. A wide table scrolls, by keyboard too. */
export function table(name, headings, rows, kind = "") {
  const head = h(
    "tr",
    {},
    headings.map((text) => h("th", { scope: "col" }, text)),
  );
  const body = rows.map((row) => (Array.isArray(row) ? tableRow(row) : row));
  const attributes = { class: "scroll", role: "region", "aria-label": name, tabindex: 0 };
  return h(
    "div",
    attributes,
    h("table", { class: kind }, h("thead", {}, head), h("tbody", {}, body)),
  );
}

export function tableRow([first, ...others], attributes = {}) {
  return h(
    "tr",
    attributes,
    h("th", { scope: "row" }, first),
    others.map((cell) => h("td", {}, cell)),
  );
}

/** A column's heading, with its unit beneath. */
export function column(field, text = words(field)) {
  return [text, unit(field) && h("small", {}, unit(field))];
}

export function cells(record, fields) {
  return fields.map((field) => shown(field, record[field]));
}

/**
 * Each of `entries` is a field, its value and, unless the glossary's will do, its words. A remark
 * may follow, to stand beneath the value.
 */
export function figures(entries, kind = "figures") {
  const figure = ([field, value, text = words(field), remark]) => {
    const suffix = typeof value === "number" && unit(field) && h("small", {}, ` ${unit(field)}`);
    return h(
      "div",
      {},
      h("dt", {}, text),
      h("dd", { "data-field": field }, shown(field, value), suffix),
      remark && h("dd", { class: "remark" }, remark),
    );
  };
  return h("dl", { class: kind }, entries.filter(Boolean).map(figure));
}

/** Lesser values, as a list. */
export function values(entries) {
  return figures(entries, "values");
}
