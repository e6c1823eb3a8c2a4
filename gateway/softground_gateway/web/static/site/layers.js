// One borehole's layers with the source of each value, and the engineer's corrections to them.

import { button, fold, h, hint, reveal, sentence } from "../common/dom.js";
import { group } from "../common/fields.js";
import { range, shown } from "../common/numbers.js";
import { column, table } from "../common/tables.js";
import { heading, say, term, words } from "../common/words.js";
import { groundFields } from "./design.js";

export const SYMBOLS = {
  unit_weight_kn_per_m3: "γt",
  void_ratio: "e0",
  compression_index: "Cc",
  swelling_index: "Cs",
  yield_stress_kpa: "pc",
  ocr: "OCR",
  pre_overburden_pressure_kpa: "POP",
  mv_m2_per_kn: "mv",
  cv_cm2_per_day: "cv",
  secondary_compression_index: "Cαe",
  horizontal_permeability_ratio: "kh/kv",
  su_kpa: "su",
};

export function sourceTag(source) {
  const short = { design: say("yours"), borrowed: say("borrowed") };
  return h("span", { class: `tag ${source}` }, short[source] ?? term("source", source));
}

export function span({ top_m: top, bottom_m: bottom }) {
  return range("top_m", top, bottom);
}

export function layerTable(borehole, fields) {
  const { layers } = borehole;
  const used = Object.keys(SYMBOLS).filter((name) =>
    layers.some((layer) => layer.parameters[name]),
  );
  const row = (layer, at) => {
    const value = (name) => {
      const parameter = layer.parameters[name];
      return (
        parameter &&
        h(
          "span",
          { class: "sourced", title: parameter.origin },
          shown(name, parameter.value),
          sourceTag(parameter.source),
        )
      );
    };
    const facts = [
      !layer.compressible && (layer.drains ? say("rigid") : say("rigid, does not drain")),
      layer.sample,
      layer.spt_n != null && `N ${+layer.spt_n.toFixed(1)}`,
    ];
    const soil = h(
      "span",
      { class: "soil" },
      layer.description || term("soil_type", layer.soil_type ?? "—"),
      h("small", {}, facts.filter(Boolean).join(" · ")),
    );
    const correct = button(say("Correct"), () => startCorrection(borehole, layer, fields), {
      id: `correct-${at}`,
      class: "link",
      "aria-label": say("Correct {depths} m", { depths: span(layer) }),
    });
    return [
      span(layer),
      layer.stratum,
      soil,
      ...used.map(value),
      layer.compressible && shown("final_settlement_m", layer.final_settlement_m),
      correct,
    ];
  };
  const headings = [
    column("depth_m"),
    words("stratum"),
    h("span", { class: "soil" }, words("soil_type")),
    ...used.map((name) => h("abbr", { title: words(name) }, column(name, SYMBOLS[name]))),
    column("settlement_m"),
    h("span", { class: "unseen" }, say("Correct")),
  ];
  return [
    layers.length > 0 && table(words("layers"), headings, layers.map(row)),
    layers.length > 0 && origins(layers, used),
  ];
}

function origins(layers, used) {
  const rows = layers.flatMap((layer) =>
    used
      .filter((name) => layer.parameters[name])
      .map((name) => {
        const { value, low, high, source, origin, method } = layer.parameters[name];
        const band = range(name, low, high);
        return [
          span(layer),
          heading(name, SYMBOLS[name]),
          shown(name, value),
          band,
          sourceTag(source),
          sentence([origin, method].filter(Boolean).join(" · ")),
        ];
      }),
  );
  const headings = [
    heading("depth_m"),
    words("parameter"),
    words("value"),
    say("90 % band"),
    words("source"),
    words("basis"),
  ];
  return fold("origins", words("origins"), table(words("origins"), headings, rows, "prose"));
}

/** The pointer of this borehole's entry in the design, if it has one. */
function entryOf(borehole, fields) {
  const entries = fields.get("/design/boreholes");
  const at = Array.isArray(entries)
    ? entries.findIndex((entry) => entry?.name === borehole.name)
    : -1;
  return at < 0 ? null : `/design/boreholes/${at}`;
}

function startCorrection(borehole, layer, fields) {
  if (!entryOf(borehole, fields)) {
    fields.set("/design/boreholes", [
      ...(fields.get("/design/boreholes") ?? []),
      { name: borehole.name },
    ]);
  }
  const entry = entryOf(borehole, fields);
  const made = fields.get(`${entry}/layers`) ?? [];
  let at = made.findIndex(
    (other) => other.top_m === layer?.top_m && other.bottom_m === layer?.bottom_m,
  );
  if (layer && at < 0) {
    at = made.length;
    fields.set(`${entry}/layers`, [...made, { top_m: layer.top_m, bottom_m: layer.bottom_m }]);
  }
  fields.redraw();
  reveal(document.querySelector(`[data-pointer="${layer ? `${entry}/layers/${at}` : entry}"]`));
}

/** The engineer's values for a layer or a stratum. `found` holds while a field is empty. */
export function soilFields(fields, at, found = {}) {
  const choice = (name, label, yes, no) =>
    fields.choice(
      `${at}/${name}`,
      [
        [undefined, say("Unchanged")],
        [true, yes],
        [false, no],
      ],
      label,
    );
  const value = (name) => {
    const isFound = found[name] && found[name].source !== "design";
    const instead = isFound ? shown(name, found[name].value) : undefined;
    return fields.number(`${at}/${name}`, SYMBOLS[name], instead);
  };
  return [
    choice("compressible", words("type"), say("Compressible"), say("Rigid")),
    choice("drains", say("Drains the clay"), say("yes"), say("no")),
    Object.keys(SYMBOLS).map(value),
    fields.number(`${at}/su_gradient_kpa_per_m`),
  ];
}

export function applyRow(id) {
  return h(
    "div",
    { class: "row" },
    h("button", { id, class: "primary" }, say("Apply")),
    hint(say("An empty field keeps the measured or estimated value.")),
  );
}

export function corrections(borehole, fields, workspace) {
  const entry = entryOf(borehole, fields);
  if (!entry) {
    const text = say("Add a layer, or set this borehole's water table");
    return h(
      "p",
      {},
      button(text, () => startCorrection(borehole, null, fields), {
        id: "correct-borehole",
        class: "link",
      }),
    );
  }
  const correction = (at, given) => {
    const now = borehole.layers.find(
      (layer) => layer.top_m === given.top_m && layer.bottom_m === given.bottom_m,
    );
    return [
      fields.number(`${at}/top_m`),
      fields.number(`${at}/bottom_m`),
      fields.text(`${at}/stratum`, say("Move to stratum")),
      soilFields(fields, at, now?.parameters),
    ];
  };
  const nextLayer = () => ({ top_m: borehole.layers.at(-1)?.bottom_m ?? 0 });
  return workspace.form(
    { class: "editor" },
    group(
      entry,
      say("Corrections at {name}", { name: borehole.name }),
      groundFields(fields, entry, say("as the site")),
      fields.list(`${entry}/layers`, say("Layer"), correction, nextLayer),
    ),
    applyRow("apply-corrections"),
  );
}
