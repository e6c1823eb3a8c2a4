// The form of a site's design: loads, ground water, drains and values for all clay.

import { fold } from "../common/dom.js";
import { group } from "../common/fields.js";
import { say, sayIn, term, words } from "../common/words.js";

const FILL = { thickness_m: 3, unit_weight_kn_per_m3: 18 };
const DRAINS = { pattern: "square", spacing_m: 1.5, diameter_m: 0.05 };
const AMOUNTS = ["fill", "stress_kpa", "water_table_drop_m", "vacuum_kpa"];

export function firstDesign() {
  return { loads: [{ start_day: 0, end_day: 60, fill: { ...FILL } }] };
}

export function methodNames() {
  return { cc: say("Cc method"), "delta-e": say("Δe method"), mv: say("mv method") };
}

export function designFields(fields) {
  const nextLoad = (last) => ({
    start_day: last?.end_day ?? 0,
    fill: { ...last?.fill, thickness_m: undefined },
  });
  const none = say("none");
  const automatic = [undefined, say("automatic")];
  return [
    group(
      "/design/loads",
      say("Fill and loads"),
      fields.list(
        "/design/loads",
        say("Stage"),
        (at, load) => loadFields(fields, at, load),
        nextLoad,
      ),
    ),
    group(
      "/design",
      say("Ground and time"),
      groundFields(fields, "/design"),
      fields.number("/design/handover_day", say("Hand-over"), none),
      fields.number("/design/residual_limit_m", undefined, none),
      fields.choice(
        "/design/strain",
        [
          [undefined, say("Small")],
          ["large", say("Large")],
        ],
        say("Strain"),
      ),
      fields.choice("/design/method", [automatic, ...Object.entries(methodNames())]),
      fields.choice("/design/region", [
        automatic,
        ["japan", say("Japan")],
        ["unknown", say("Elsewhere")],
      ]),
    ),
    fields.optional("/design/drains", say("Vertical drains"), DRAINS, () => [
      fields.number("/design/drains/spacing_m"),
      fields.choice(
        "/design/drains/pattern",
        ["square", "triangular"].map((name) => [name, term("pattern", name)]),
      ),
      fields.number("/design/drains/diameter_m", say("Diameter")),
      fields.number("/design/drains/depth_m", sayIn("drains", "Depth"), say("all layers")),
      fields.number("/design/drains/smear_diameter_ratio", undefined, none),
      fields.number("/design/drains/smear_permeability_ratio", undefined, none),
    ]),
    fold(
      "all-clay",
      say("Values for all clay"),
      group(
        "/design/all",
        say("In place of tests and estimates"),
        [
          "cv_cm2_per_day",
          "ocr",
          "pre_overburden_pressure_kpa",
          "secondary_compression_index",
          "horizontal_permeability_ratio",
        ].map((name) => fields.number(`/design/${name}`)),
      ),
    ),
  ];
}

export function groundFields(fields, at, inherited) {
  const faces = ["both", "top", "bottom"].map((name) => [name, term("drainage", name)]);
  return [
    fields.number(`${at}/water_table_depth_m`, undefined, inherited ?? say("as logged")),
    fields.choice(`${at}/drainage`, [[undefined, inherited ?? say("automatic")], ...faces]),
  ];
}

function loadFields(fields, at, load) {
  const kind = AMOUNTS.find((name) => name in load) ?? "stress_kpa";
  const kinds = [
    ["fill", say("Fill")],
    ["stress_kpa", say("Pressure")],
    ...AMOUNTS.slice(2).map((name) => [name, words(name)]),
  ];
  const setKind = (chosen) => {
    for (const name of AMOUNTS) delete load[name];
    if (AMOUNTS.indexOf(chosen) > 1) delete load.shape;
    load[chosen] = chosen === "fill" ? { ...FILL } : null;
  };
  const amount =
    kind === "fill"
      ? [
          fields.number(`${at}/fill/thickness_m`, words("fill_thickness")),
          fields.number(`${at}/fill/unit_weight_kn_per_m3`),
        ]
      : fields.number(`${at}/${kind}`, kinds.find(([name]) => name === kind)[1]);
  return [
    fields.shape(`${at}:kind`, words("type"), kinds, kind, setKind),
    AMOUNTS.indexOf(kind) <= 1 && shapeFields(fields, at, load),
    amount,
    fields.number(`${at}/start_day`),
    fields.number(`${at}/end_day`),
    fields.number(`${at}/removed_day`, undefined, say("stays")),
  ];
}

function shapeFields(fields, at, load) {
  const sizes = {
    embankment: ["crest_width_m", "slope_width_m"],
    strip: ["width_m"],
    rectangle: ["width_m", "length_m"],
  };
  const shapes = [
    [undefined, say("Wide")],
    ["embankment", say("Embankment")],
    ["strip", say("Strip")],
    ["rectangle", say("Rectangle")],
  ];
  const setShape = (type) => fields.set(`${at}/shape`, type && { type });
  return [
    fields.shape(`${at}:shape`, words("shape"), shapes, load.shape?.type, setShape),
    sizes[load.shape?.type]?.map((name) => fields.number(`${at}/shape/${name}`)),
  ];
}
