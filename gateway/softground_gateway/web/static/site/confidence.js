// How far one borehole's forecast can be trusted: its band, its verdict and what would change it.

import { fold, h, hint, sentence } from "../common/dom.js";
import { percent, range, shown } from "../common/numbers.js";
import { column, table, values } from "../common/tables.js";
import { heading, say, term, words } from "../common/words.js";
import { methodNames } from "./design.js";
import { span } from "./layers.js";

export function bandText(band) {
  return band && range("settlement_m", band.p10, band.p90);
}

export function screeningBanner({ evidence }) {
  return (
    evidence === "log" &&
    h(
      "div",
      { id: "screening", class: "screening" },
      h("strong", {}, say("Screening only: not for design")),
      say("Most of this forecast rests on soil names, N and depth, with no laboratory test."),
    )
  );
}

export function verdictTag(verdict) {
  const kind = { ok: "good", marginal: "fair", ng: "poor" }[verdict?.result];
  return verdict && h("span", { class: `tag ${kind}` }, term("result", verdict.result));
}

export function verdictLine({ verdict }) {
  if (!verdict) return null;
  const limit = { limit: verdict.limit_m };
  const [kind, text] = {
    ok: ["met", say("The residual is within {limit} m, even at P90.", limit)],
    marginal: ["marginal", say("The best estimate is within {limit} m, but P90 is not.", limit)],
    ng: ["unmet", say("The residual exceeds {limit} m.", limit)],
  }[verdict.result];
  const chance = say("Chance of staying within it: {chance}.", {
    chance: percent(verdict.probability_within_limit),
  });
  const line = h("li", { id: "verdict", class: kind }, h("strong", {}, text), " ", chance);
  return h("ul", { class: "verdicts" }, line);
}

export function confidence(borehole) {
  const { final_settlement_by_method: by, next_test: test, spread, seams } = borehole;
  if (!by) return null;
  const methods = [
    ["cc", by.cc_m],
    ["delta-e", by.delta_e_m],
    ["mv", by.mv_m],
  ].map(([name, metres]) => ["method_settlement_m", metres, methodNames()[name]]);
  return fold("confidence", say("Methods, causes of the spread, and the next test"), [
    values(methods),
    hint(say("The band is from the scatter of the design values, not of layering or loads.")),
    spread.length > 0 && spreadTable(spread),
    test && [h("h3", {}, words("next_test")), h("p", { id: "next-test" }, test.description)],
    seams.length > 0 && seamTable(seams),
  ]);
}

function spreadTable(spread) {
  const shares = ["final_variance_fraction", "residual_variance_fraction"].filter((name) =>
    spread.some((source) => source[name] != null),
  );
  const rows = spread.map((source) => [
    `${source.stratum} · ${words(source.parameter)}`,
    ...shares.map((name) => percent(source[name])),
  ]);
  return table(words("spread"), [words("spread"), ...shares.map(words)], rows);
}

function seamTable(seams) {
  const headings = [
    heading("depth_m", words("seam")),
    say("Drains the clay"),
    column("t90_other_way_day"),
    words("reason"),
  ];
  const rows = seams.map((seam) => [
    span(seam),
    shown("drains", seam.drains),
    shown("time_day", seam.t90_other_way_day),
    sentence(seam.reason),
  ]);
  return table(words("seams"), headings, rows, "prose");
}
