// The site's strata with their design values, and the engineer's changes to them.

import { button, card, fold, h, hint, reveal } from "../common/dom.js";
import { group, select } from "../common/fields.js";
import { range, shown } from "../common/numbers.js";
import { column, table } from "../common/tables.js";
import { say, term, words } from "../common/words.js";
import { SYMBOLS, applyRow, soilFields, sourceTag, span } from "./layers.js";

const CHANGES = "/design/strata";
let plottedName = null;
let isPlotted = false;

export function evidenceTag(evidence) {
  const kinds = { oedometer: "measured", "index-tests": "estimated", log: "poor" };
  const kind = kinds[evidence] ?? evidence;
  return evidence && h("span", { class: `tag ${kind}` }, term("evidence", evidence));
}

/** The strata of the site that `borehole` belongs to; boreholes far apart share none. */
export function strataCard(all, borehole, documents, fields, workspace) {
  const site = all.find(({ boreholes }) => boreholes.includes(borehole.name))?.site;
  const strata = all.filter((stratum) => stratum.site === site);
  const hasChanges = fields.get(CHANGES)?.length > 0;
  if (!strata.length && !hasChanges) return null;
  return card(
    "strata",
    say("Strata and design values"),
    strataTable(strata, fields),
    hint(say("pc and su follow a trend with depth; the layers show them at each depth.")),
    hasChanges && changes(strata, fields, workspace),
    plot(strata, documents, workspace),
  );
}

function strataTable(strata, fields) {
  const used = Object.keys(SYMBOLS).filter((name) => strata.some(({ values }) => values[name]));
  const row = (stratum, at) => [
    [h("strong", {}, stratum.name), h("small", {}, evidenceTag(stratum.evidence))],
    h(
      "span",
      { class: "soil" },
      stratum.description || term("soil_type", stratum.soil_type ?? "—"),
      h(
        "small",
        {},
        `${span(stratum)} m`,
        stratum.spt_n != null && ` · N ${+stratum.spt_n.toFixed(1)}`,
      ),
    ),
    ...used.map((name) => stratum.values[name] && designValue(name, stratum.values[name])),
    button(say("Edit"), () => startChange(stratum, fields), {
      id: `edit-stratum-${at}`,
      class: "link",
      "aria-label": say("Edit {name}", { name: stratum.name }),
    }),
  ];
  const headings = [
    words("stratum"),
    h("span", { class: "soil" }, words("soil_type")),
    ...used.map((name) => h("abbr", { title: words(name) }, column(name, SYMBOLS[name]))),
    h("span", { class: "unseen" }, say("Edit")),
  ];
  return table(words("strata"), headings, strata.map(row));
}

function designValue(name, { value, source, origin, tests, test_low: low, test_high: high }) {
  const isMeasured = source === "measured";
  return h(
    "span",
    { class: "sourced", title: origin },
    shown(name, value),
    isMeasured ? h("span", { class: "tag measured" }, `n = ${tests}`) : sourceTag(source),
    isMeasured && h("small", {}, low === high ? shown(name, low) : range(name, low, high)),
  );
}

/** The name that a change leaves its stratum with. */
function nameAfter(change) {
  return change?.new_name ?? change?.name;
}

function startChange({ name }, fields) {
  const made = fields.get(CHANGES) ?? [];
  let at = made.findLastIndex((change) => nameAfter(change) === name);
  if (at < 0) {
    at = made.length;
    fields.set(CHANGES, [...made, { name }]);
  }
  fields.redraw();
  reveal(document.querySelector(`[data-pointer="${CHANGES}/${at}/new_name"]`));
}

function changes(strata, fields, workspace) {
  const change = (at, given) => {
    const now = strata.find(({ name }) => name === nameAfter(given));
    const merged = Array.isArray(given.merge) ? given.merge : [];
    const others = strata.filter((other) => other !== now && !merged.includes(other.name));
    // One list for each stratum that is merged, and an empty one for the next.
    const merge = (current, number) =>
      fields.shape(
        `${at}/merge/${number}`,
        say("Merge with"),
        [[undefined, say("none")], ...others.map(({ name }) => [name, name])],
        current,
        (name) => {
          const names = merged.toSpliced(number, 1, name).filter(Boolean);
          fields.set(`${at}/merge`, names.length ? names : undefined);
        },
      );
    return [
      fields.text(`${at}/name`, words("stratum")),
      fields.text(`${at}/new_name`),
      [...merged, undefined].map(merge),
      soilFields(fields, at, now?.values),
      fields.optional(`${at}/split`, say("Split in two"), {}, () => [
        fields.text(`${at}/split/name`, say("Name of the lower part")),
        fields.number(`${at}/split/depth_m`, say("At depth")),
        fields.number(`${at}/split/level_m`, say("Or at level")),
      ]),
    ];
  };
  return workspace.form(
    { class: "editor" },
    group(
      CHANGES,
      say("Changes to the strata, made in this order at every borehole"),
      fields.list(CHANGES, say("Change"), change),
    ),
    applyRow("apply-strata"),
  );
}

/** Drawn only once it is opened, since each plot solves the site again. */
function plot(strata, documents, workspace) {
  const tested = strata.filter(({ compressible, tests }) => compressible && tests.length);
  if (!tested.length) return null;
  const names = tested.map(({ name }) => [name, name]);
  const stratum = (tested.find(({ name }) => name === plottedName) ?? tested[0]).name;
  const choose = (name) => {
    plottedName = name;
    workspace.drawResults();
  };
  const title = say("Design values among the tests");
  const details = fold(
    "stratum-tests",
    title,
    isPlotted && [
      h("div", { class: "grid" }, select("plotted", words("stratum"), names, stratum, choose)),
      documents.viewer("stratum-plot", [["strata", title, { stratum }]]),
    ],
  );
  details.addEventListener("toggle", () => {
    if (details.open === isPlotted || !details.isConnected) return;
    isPlotted = details.open;
    workspace.drawResults();
  });
  return details;
}
