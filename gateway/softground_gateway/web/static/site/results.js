// A site's answer: every borehole in one table, and the chosen one in detail.

import { saveJson } from "../common/documents.js";
import { button, card, fold, h } from "../common/dom.js";
import { basis } from "../common/notices.js";
import { shown } from "../common/numbers.js";
import { cells, column, figures, table, tableRow } from "../common/tables.js";
import { warningCount, warningList } from "../common/warnings.js";
import { say, words } from "../common/words.js";
import { bandText, confidence, screeningBanner, verdictLine, verdictTag } from "./confidence.js";
import { corrections, layerTable } from "./layers.js";
import { evidenceTag, strataCard } from "./strata.js";

const SAMPLE_FIELDS = [
  "top_m",
  "bottom_m",
  "jgs_symbol",
  "water_content_pct",
  "wet_density_g_per_cm3",
  "void_ratio",
  "liquid_limit_pct",
  "plastic_limit_pct",
  "compression_index",
  "yield_stress_kpa",
  "cv_cm2_per_day",
  "qu_kpa",
];
let chosenName = null;
let epsg = "";

function dayOf(borehole, degree) {
  return borehole.time_to_degree?.find((reached) => reached.degree === degree)?.time_day;
}

export function assessmentView({ request, answer, documents }, imported, fields, workspace) {
  const settlement = (borehole) => borehole.final_settlement_m ?? -Infinity;
  const largest = answer.boreholes.reduce((most, next) =>
    settlement(next) > settlement(most) ? next : most,
  );
  const chosen = answer.boreholes.find(({ name }) => name === chosenName) ?? largest;
  chosenName = chosen.name;
  const log = request.boreholes[answer.boreholes.indexOf(chosen)];
  const own = { borehole: chosen.name };
  const plots = [
    ["settlement", say("Settlement"), own],
    ["profiles", say("Log and tests"), own],
    ["section", say("Section")],
    ["plasticity-chart", say("Plasticity chart")],
  ];
  const banded = (field, value, band) => [
    field,
    value,
    undefined,
    band && `P10–P90 ${bandText(band)}`,
  ];
  const { residual } = chosen;
  const headline = figures([
    banded("final_settlement_m", chosen.final_settlement_m, chosen.final_settlement_band_m),
    residual &&
      banded("residual_settlement_m", residual.residual_settlement_m, chosen.residual_band_m),
    ["half_day", dayOf(chosen, 0.5), say("50 % consolidated")],
    ["ninety_day", dayOf(chosen, 0.9), say("90 % consolidated")],
  ]);
  return [
    card(
      "borehole",
      null,
      exportBar(documents, request),
      h(
        "div",
        { class: "pair" },
        h(
          "div",
          {},
          h("h2", {}, say("Settlement at {name}", { name: chosen.name })),
          screeningBanner(chosen),
          verdictLine(chosen),
          headline,
          overview(answer.boreholes, chosen, workspace),
          warningList("warnings", [...answer.warnings, ...chosen.warnings]),
        ),
        documents.viewer("site-plot", plots),
      ),
      confidence(chosen),
      siteWarnings(answer.boreholes),
    ),
    strataCard(answer.strata, chosen, documents, fields, workspace),
    card(
      "layers",
      say("Layers of {name}", { name: chosen.name }),
      layerTable(chosen, fields),
      corrections(chosen, fields, workspace),
      log.samples.length > 0 && samples(log.samples),
      basis(
        [...imported.assumptions, ...answer.assumptions, ...chosen.assumptions],
        [...imported.methods, ...answer.methods],
      ),
    ),
  ];
}

/** Every borehole's, open if any is critical: the chosen borehole may not be the one at fault. */
function siteWarnings(boreholes) {
  const all = boreholes.flatMap(({ name, warnings }) =>
    warnings.map((warning) => ({ ...warning, subject: name })),
  );
  if (boreholes.length < 2 || !all.length) return null;
  const title = [say("Warnings at all boreholes"), " ", warningCount(all)];
  const isGrave = all.some(({ severity }) => severity === "critical");
  return fold("all-boreholes", title, warningList("site-warnings", all), isGrave);
}

function exportBar(documents, request) {
  const grid = h("input", {
    id: "epsg",
    value: epsg,
    placeholder: say("automatic"),
    oninput: () => (epsg = grid.value),
  });
  const extras = [
    button(say("Request"), () => saveJson(request, "site-assessment-request.json"), {
      id: "export-request",
    }),
    h("label", { class: "inline" }, say("Map grid (EPSG)"), grid),
  ];
  const query = (format) =>
    ["dxf", "ifc"].includes(format) ? { epsg: epsg.normalize("NFKC").trim() || null } : {};
  return documents.exports(["html", "xlsx", "csv", "dxf", "ifc", "json"], extras, query);
}

function overview(boreholes, chosen, workspace) {
  const residual = boreholes.some((borehole) => borehole.residual);
  const row = (borehole, at) => {
    const choose = () => {
      chosenName = borehole.name;
      workspace.drawResults();
    };
    const name = button(borehole.name, choose, {
      id: `borehole-${at}`,
      class: "link",
      "aria-pressed": String(borehole === chosen),
    });
    const toCome = [
      shown("residual_settlement_m", borehole.residual?.residual_settlement_m),
      h("small", {}, verdictTag(borehole.verdict) ?? bandText(borehole.residual_band_m)),
    ];
    return tableRow(
      [
        [name, h("small", {}, evidenceTag(borehole.evidence))],
        [
          shown("final_settlement_m", borehole.final_settlement_m),
          h("small", {}, bandText(borehole.final_settlement_band_m)),
        ],
        shown("time_day", dayOf(borehole, 0.9)),
        ...(residual ? [toCome] : []),
        warningCount(borehole.warnings),
      ],
      { class: borehole === chosen && "chosen" },
    );
  };
  const headings = [
    words("borehole"),
    column("final_settlement_m"),
    column("time_day", "t90"),
    ...(residual ? [column("residual_settlement_m")] : []),
    words("warnings"),
  ];
  const list = table(words("boreholes"), headings, boreholes.map(row));
  list.id = "boreholes";
  // Once it is in the page: a long list stays where it was, or else shows the chosen row.
  const before = document.getElementById(list.id)?.scrollTop ?? 0;
  queueMicrotask(() => {
    const top = list.querySelector(".chosen").offsetTop;
    const inView = top >= before && top < before + list.clientHeight;
    list.scrollTop = inView ? before : top - list.clientHeight / 2;
  });
  return list;
}

function samples(list) {
  const filled = SAMPLE_FIELDS.filter((field) => list.some((sample) => sample[field] != null));
  const headings = [words("sample"), ...filled.map((field) => column(field)), words("file_row")];
  const rows = list.map((sample) => [
    sample.sample ?? "—",
    ...cells(sample, filled),
    h("span", { title: sample.file }, sample.row),
  ]);
  return fold(
    "samples",
    `${say("Samples as read")} (${list.length})`,
    table(words("samples"), headings, rows),
  );
}
