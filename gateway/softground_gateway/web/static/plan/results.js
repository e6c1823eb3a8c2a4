// A plan's answer: the verdict, then its five parts from seabed to land.

import { saveJson } from "../common/documents.js";
import { button, card, h, hint, sentence } from "../common/dom.js";
import { basis } from "../common/notices.js";
import { shown } from "../common/numbers.js";
import { cells, column, figures, table, tableRow, values } from "../common/tables.js";
import { warningList } from "../common/warnings.js";
import { heading, say, words } from "../common/words.js";

const TESTS = {
  "settling-columns": () => say("Settling columns"),
  "seepage-consolidation": () => say("Seepage-consolidation test"),
  "seabed-oedometer": () => say("Oedometer tests on the seabed"),
};

function of(record, ...names) {
  return names.map((name) => [name, record[name]]);
}

function metres(level) {
  return `${shown("level_m", level)} m`;
}

export function planView({ request, result }, documents) {
  const part = (plot, title, ...content) =>
    card(
      plot,
      title,
      h(
        "div",
        { class: "pair" },
        h("div", {}, content),
        documents.viewer(`${plot}-plot`, [[plot, title]]),
      ),
    );
  const saveRequest = button(
    say("Request"),
    () => saveJson(request, "reclamation-plan-request.json"),
    { id: "export-request" },
  );
  const { summary, capping, land } = result;
  return [
    card(
      "summary",
      null,
      documents.exports(["html", "xlsx", "csv", "dxf", "ifc", "json"], saveRequest),
      summary.screening && screening(result),
      verdicts(result, request),
      figures([
        ["peak_level_m", summary.peak_level_m, say("Peak mud level")],
        ["ready_day", summary.ready_day, say("Land ready on")],
        ["drain_spacing_m", summary.drain_spacing_m ?? say("no drains")],
        ...of(summary, "surcharge_kpa", "residual_settlement_m", "extra_fill_m"),
      ]),
      warningList("warnings", result.warnings),
    ),
    part("mud-level", say("Mud level against the crest"), filling(result)),
    part("plasticity-chart", say("Sand and fine fill"), separation(result.separation)),
    part(
      "profiles",
      say("The fill on the day of capping"),
      values([
        ["capping_day", capping.day, say("Capping starts")],
        ["mud_level_m", capping.level_m],
        ...of(capping, "water_content_pct", "unfinished_settlement_m"),
      ]),
    ),
    part("settlement", say("Settlement under cap and service load"), options(result.settlement)),
    part(
      "section",
      say("The finished land"),
      values([
        ...of(
          land,
          "handover_day",
          "handover_level_m",
          "design_level_m",
          "final_surface_level_m",
          "cap_thickness_m",
          "extra_fill_m",
          "extra_fill_m3",
        ),
        land.final_surface_band_m && [
          "band",
          band(land.final_surface_band_m),
          say("Final level, P10 to P90"),
        ],
        land.residual_band_m && [
          "residual_band",
          band(land.residual_band_m, "settlement_m"),
          say("Residual settlement, P10 to P90"),
        ],
        land.ready_band_day && [
          "ready_band",
          days(land.ready_band_day),
          say("Ready day, P10 to P90"),
        ],
      ]),
    ),
    card("basis", null, basis(result.assumptions, result.methods)),
  ];
}

function band({ p10, p90 }, field = "level_m") {
  return say("{low} to {high}", { low: shown(field, p10), high: `${shown(field, p90)} m` });
}

function days({ p10, p90 }) {
  const [low, high] = [p10, p90].map((day) => (day == null ? say("never") : shown("day", day)));
  return say("{low} to {high}", { low, high });
}

function screening({ narrowing_tests: tests }) {
  const row = (test) => [
    [TESTS[test.test](), h("small", {}, sentence(test.description))],
    ...cells(test, ["peak_level_narrowing_m", "final_level_narrowing_m"]),
  ];
  const headings = [
    words("narrowing_tests"),
    column("peak_level_narrowing_m"),
    column("final_level_narrowing_m"),
  ];
  return h(
    "div",
    { id: "screening", class: "screening" },
    h("strong", {}, say("Screening only: from index tests, and not for design")),
    tests.length > 0 && table(words("narrowing_tests"), headings, tests.map(row), "prose"),
  );
}

function verdicts({ summary, land }, request) {
  const [peak, allowed, design] = [
    summary.peak_level_m,
    summary.allowed_level_m,
    land.design_level_m,
  ].map(metres);
  const residual = `${shown("settlement_m", summary.residual_settlement_m)} m`;
  const limit = `${shown("settlement_m", request.use.residual_settlement_limit_m)} m`;
  const chance = summary.overtopping_probability;
  const risk =
    chance > 0 ? say(" Chance of overtopping: {chance}.", { chance: percent(chance) }) : "";
  const within = summary.probability_within_limit;
  const margin =
    within == null ? "" : say(" Chance of meeting it: {chance}.", { chance: percent(within) });
  const kept = summary.fits ? "" : say(" The figures below keep all of it in the pond.");
  const verdict = (id, met, yes, no, detail) =>
    h("li", { id, class: met ? "met" : "unmet" }, h("b", {}, met ? yes : no), detail);
  return h(
    "ul",
    { class: "verdicts" },
    verdict(
      "fits",
      summary.fits,
      say("The mud fits."),
      say("The mud does not fit."),
      say(" It peaks at {peak}; {allowed} is allowed.", { peak, allowed }) + risk + kept,
    ),
    verdict(
      "meets-limit",
      summary.meets_limit,
      say("The limit is met."),
      say("No option meets the limit."),
      say(" {residual} remains after hand-over; {limit} is allowed.", { residual, limit }) + margin,
    ),
    land.extra_fill_m == null &&
      verdict(
        "ends-level",
        false,
        "",
        say("No cap ends at the design level of {design}.", { design }),
      ),
  );
}

function percent(share) {
  return `${shown("share_pct", 100 * share)} %`;
}

function filling({ filling: mud, pond }) {
  return values([
    ...of(pond, "crest_level_m", "allowed_level_m"),
    ["peak_level_m", mud.peak_level_m],
    ["peak_day", mud.peak_day, say("Peaks on")],
    mud.overflow_day != null && ["overflow_day", mud.overflow_day, say("Overtops on")],
    mud.ensemble && ["band", band(mud.ensemble.peak_level_m), say("Peak, P10 to P90")],
    mud.ensemble?.overtopping_probability != null && [
      "overtopping_probability",
      percent(mud.ensemble.overtopping_probability),
    ],
    ["lowest_crest_level_m", mud.lowest_crest_level_m, say("Crest needed")],
    ...of(mud, "in_situ_volume_m3", "largest_in_situ_volume_m3", "solids_m3", "bulking_factor"),
  ]);
}

function separation(parted) {
  const states = [
    "sand_pct",
    "silt_pct",
    "clay_pct",
    "liquid_limit_pct",
    "plastic_limit_pct",
    "plasticity_index",
  ];
  const rows = states.map((field) => [
    heading(field),
    shown(field, parted.dredged[field]),
    shown(field, parted.fill[field]),
  ]);
  return [
    values([
      ["sand_pct", parted.sand_pct, say("Solids that drop out as sand")],
      ...of(parted, "sand_volume_m3", "fill_jgs_symbol"),
    ]),
    table(words("separation"), [words("item"), words("dredged"), words("fill")], rows),
  ];
}

function options({ untreated, options: tried, recommended, creep_m: creep }) {
  const same = (a, b) =>
    a.surcharge_kpa === b?.surcharge_kpa && a.drain_spacing_m === b.drain_spacing_m;
  // In a plan stored by 1.0.0, the options hold no creep.
  const whole = untreated.total_residual_m != null;
  const residual = whole ? "total_residual_m" : "residual_settlement_m";
  const fields = ["drain_spacing_m", residual, "ready_day"];
  const row = (option) => {
    const [kind, text] = same(option, recommended)
      ? ["good", words("recommended")]
      : option.meets_limit
        ? ["", say("meets")]
        : ["poor", say("fails")];
    return tableRow(
      [
        shown("surcharge_kpa", option.surcharge_kpa),
        ...cells(option, fields),
        h("span", { class: `tag ${kind}` }, text),
      ],
      { class: same(option, recommended) && "chosen" },
    );
  };
  const headings = [
    column("surcharge_kpa"),
    column(fields[0]),
    column(fields[1], say("Residual")),
    column(fields[2], say("Ready")),
    words("verdict"),
  ];
  return [
    table(
      words("options"),
      headings,
      [untreated, ...tried.filter((option) => !same(option, untreated))].map(row),
    ),
    (!whole || creep == null) && hint(say("The table holds primary consolidation alone.")),
    creep != null && values([["creep_m", creep, say("Creep after hand-over")]]),
  ];
}
