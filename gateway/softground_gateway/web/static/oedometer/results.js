// A test's answer: the compression curve, the stage table, and one stage's constructions.

import { chosenPlot } from "../common/documents.js";
import { button, card, h, hint } from "../common/dom.js";
import { basis } from "../common/notices.js";
import { readings } from "../common/reading.js";
import { cells, column, figures, table, tableRow, values } from "../common/tables.js";
import { warningCount, warningList } from "../common/warnings.js";
import { say, term, words } from "../common/words.js";
import { curvePicks, stagePicks } from "./picks.js";

const STAGE_COLUMNS = {
  stress_kpa: "p",
  void_ratio: "e",
  mv_m2_per_kn: "mv",
  t90_min: "t90",
  cv_cm2_per_day: "cv",
  k_m_per_s: "k",
  primary_ratio: undefined,
  c_alpha_e: "Cαe",
};
let chosenStage = null;

function stageOf({ pointer }) {
  const at = /^\/stages\/(\d+)/.exec(pointer ?? "");
  return at && +at[1] + 1;
}

export function testView({ answer, documents }, fields, workspace) {
  const { compression_curve: curve, design } = answer;
  const drawn = answer.stages.filter((row) => row.increment);
  const typical = drawn.find((row) => row.stage === design?.stages[0]) ?? drawn[0];
  const stage = drawn.find((row) => row.stage === chosenStage) ?? typical;
  chosenStage = stage?.stage;
  return [
    card(
      "summary",
      answer.name || say("Results"),
      documents.exports(["html", "xlsx", "csv", "json"]),
      figures([
        ["compression_index", curve?.compression_index],
        ["swelling_index", curve?.swelling_index],
        [
          "yield_stress_kpa",
          curve?.adopted_yield_stress_kpa,
          withMethod(curve?.adopted_yield_method),
        ],
        curve?.ocr != null && ["ocr", curve.ocr],
        ["cv_cm2_per_day", design?.cv_cm2_per_day, say("Design cv")],
        ["c_alpha_e", design?.c_alpha_e],
      ]),
      warningList("warnings", answer.warnings),
    ),
    curve && curveCard(curve, documents, fields, workspace),
    card(
      "stages",
      words("stages"),
      stageTable(answer, stage, workspace),
      stage && stageDetail(stage, documents, fields, workspace),
    ),
    answer.reading?.length > 0 && card("reading", words("reading"), readings(answer.reading)),
    card("basis", null, basis(answer.assumptions, answer.methods)),
  ];
}

function withMethod(method) {
  const name = words("yield_stress");
  return method ? say("{name} ({method})", { name, method: words(method) }) : name;
}

function curveCard(curve, documents, fields, workspace) {
  const others = ["casagrande", "pacheco-silva", "becker", "butterfield"].map((plot) => [
    plot,
    words(plot.replace("-", "_")),
  ]);
  const plots = [["e-log-p", words("mikasa")], ...others, ["cv-mv", "cv, mv"]];
  const yields = Object.entries(curve.yield_stress_kpa).map(([method, stress]) => [
    `${method}_kpa`,
    stress,
  ]);
  return card(
    "curve",
    words("compression_curve"),
    h(
      "div",
      { class: "pair" },
      h(
        "div",
        {},
        h("h3", {}, words("yield_stress")),
        values(yields),
        curvePicks(curve, fields, workspace),
      ),
      documents.viewer("curve-plot", plots),
    ),
  );
}

function stageTable(answer, chosen, workspace) {
  const row = (stage) => {
    const choose = () => {
      chosenStage = stage.stage;
      workspace.drawResults();
    };
    const name = `${stage.stage} · ${term("branch", stage.branch)}`;
    const warnings = answer.warnings.filter((warning) => stageOf(warning) === stage.stage);
    const picked = ["root_time", "log_time", "secondary"].some(
      (method) => stage.increment?.[method]?.picked_by === "caller",
    );
    return tableRow(
      [
        stage.increment
          ? button(name, choose, {
              id: `stage-${stage.stage}`,
              class: "link",
              "aria-pressed": String(stage === chosen),
            })
          : name,
        ...cells(stage, Object.keys(STAGE_COLUMNS)),
        [
          picked && h("span", { class: "tag design" }, say("your pick")),
          " ",
          stage.quality &&
            h("span", { class: `tag ${stage.quality}` }, term("quality", stage.quality)),
        ],
        warningCount(warnings),
      ],
      { class: stage === chosen && "chosen" },
    );
  };
  const headings = [
    words("stage"),
    ...Object.entries(STAGE_COLUMNS).map((entry) => column(...entry)),
    words("quality"),
    words("warnings"),
  ];
  return table(words("stages"), headings, answer.stages.map(row));
}

function stageDetail(stage, documents, fields, workspace) {
  const own = { stage: stage.stage };
  const plots = [
    ["root-time", words("root_time"), own],
    ["log-time", words("log_time"), own],
    ["strain-separation", words("strain_separation"), own],
  ];
  const plot = chosenPlot("stage-plot") ?? "root-time";
  const method = plot === "root-time" ? "root_time" : "log_time";
  const found = stage.increment[method];
  const read = [
    "d0_mm",
    "d100_mm",
    method === "root_time" ? "t90_min" : "t50_min",
    "cv_cm2_per_day",
  ];
  return h(
    "div",
    { id: "stage", class: "pair" },
    h(
      "div",
      {},
      h("h3", {}, say("Stage {stage}: {method}", { stage: stage.stage, method: words(method) })),
      found
        ? values(read.map((field) => [field, found[field]]))
        : hint(say("This method cannot be drawn on this stage.")),
      stagePicks(stage, method, fields, workspace),
    ),
    documents.viewer("stage-plot", plots, () => workspace.drawResults()),
  );
}
