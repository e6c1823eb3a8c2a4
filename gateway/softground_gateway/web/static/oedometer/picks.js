// The engineer's own picks. An empty field shows the automatic pick, and leaves it automatic.

import { button, h } from "../common/dom.js";
import { group } from "../common/fields.js";
import { say } from "../common/words.js";

export function curvePicks(curve, fields, workspace) {
  return picksForm("curve", "/parameters/picks", "/parameters/picks", fields, workspace, [
    ["virgin_from_kpa", curve.virgin_from_kpa],
    ["virgin_to_kpa", curve.virgin_to_kpa],
    [
      "max_curvature_kpa",
      curve.constructions.casagrande?.point.stress_kpa[0],
      say("Casagrande's point"),
    ],
  ]);
}

export function stagePicks({ stage, increment }, method, fields, workspace) {
  const { root_time: root, log_time: log, secondary } = increment;
  const rootTime = [
    ["root_time_from_min", root?.from_min, say("Straight part from")],
    ["root_time_to_min", root?.to_min, say("Straight part to")],
    ["t90_min", root?.t90_min, say("Or t90 itself")],
  ];
  const logTime = [
    ["log_time_from_min", log?.from_min, say("Tangent from")],
    ["log_time_to_min", log?.to_min, say("Tangent to")],
    ["secondary_from_min", secondary?.from_min],
    ["secondary_to_min", secondary?.to_min],
    ["log_time_t1_min", log?.zero_correction.time_min[0], say("t1 for d0")],
  ];
  const at = `/parameters/stages/${stage - 1}`;
  return picksForm(
    "stage",
    at,
    `${at}/picks`,
    fields,
    workspace,
    method === "root_time" ? rootTime : logTime,
  );
}

/** Each of `picks` is a field, the value now in use, and perhaps its words. */
function picksForm(id, subject, at, fields, workspace, picks) {
  const field = ([name, now, text]) => {
    const automatic = now != null && fields.get(`${at}/${name}`) == null;
    return fields.number(
      `${at}/${name}`,
      text,
      automatic ? String(+now.toPrecision(4)) : say("automatic"),
    );
  };
  const reset = () => {
    fields.set(at, undefined);
    workspace.run();
  };
  const form = workspace.form(
    { class: "editor" },
    group(subject, say("Adjust the picks"), picks.map(field)),
    h(
      "div",
      { class: "row" },
      h("button", { id: `${id}-apply`, class: "primary" }, say("Redraw")),
      button(say("Back to automatic"), reset, { id: `${id}-reset` }),
    ),
  );
  form.addEventListener("submit", () => completeRanges(at, fields, picks), { capture: true });
  return form;
}

/** The API takes both ends of a range or neither: moving one end keeps the other as it is. */
function completeRanges(at, fields, picks) {
  for (const [name, now] of picks) {
    const other = name.replace(/_(from|to)_/, (_, end) => (end === "from" ? "_to_" : "_from_"));
    const lacking = fields.get(`${at}/${name}`) == null && fields.get(`${at}/${other}`) != null;
    if (lacking && now != null) fields.set(`${at}/${name}`, now);
  }
}
