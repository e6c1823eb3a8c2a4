// The form of a plan: dredging, pond, cap, use and ground improvement.

import { fold } from "../common/dom.js";
import { group } from "../common/fields.js";
import { say, sayIn, term, words } from "../common/words.js";
import { mudFields, seabedFields, soilFields } from "./soils.js";

export function blankPlan() {
  return {
    soil: { samples: [{}] },
    dredging: [{ start_day: 0 }],
    pond: {},
    seabed: { layers: [{}] },
    cap: {},
    use: {},
  };
}

export function planFields(fields, soilInFiles) {
  const numbers = (at, ...names) => names.map((name) => fields.number(`${at}/${name}`));
  const none = say("none");
  const stage = (at) =>
    numbers(at, "start_day", "end_day", "in_situ_volume_m3", "slurry_water_content_pct");
  const nextStage = (last) => ({
    start_day: last?.end_day,
    slurry_water_content_pct: last?.slurry_water_content_pct,
  });
  return [
    group("/name", say("Plan"), wide(fields.text("/name"))),
    fold("soil", say("Soil to dredge"), soilFields(fields, soilInFiles)),
    fold("mud", say("Tests on the mud"), mudFields(fields)),
    fold("seabed", words("seabed"), seabedFields(fields)),
    group(
      "/dredging",
      words("dredging"),
      fields.list("/dredging", sayIn("dredging", "Stage"), stage, nextStage),
    ),
    group(
      "/pond",
      words("pond"),
      pondSize(fields),
      numbers("/pond", "crest_level_m", "freeboard_m", "water_level_m"),
    ),
    group(
      "/cap",
      words("cap"),
      numbers("/cap", "start_day", "end_day"),
      fields.number("/cap/thickness_m", say("Planned thickness")),
      fields.number("/cap/unit_weight_kn_per_m3"),
      fields.number("/cap/saturated_unit_weight_kn_per_m3", undefined, say("the same")),
    ),
    group(
      "/use",
      words("use"),
      fields.number("/use/final_level_m", words("design_level")),
      fields.number("/use/handover_day", say("Hand-over")),
      numbers("/use", "service_load_kpa", "residual_settlement_limit_m"),
      fields.number("/use/design_probability", say("Probability to design to, 0.5 to 0.99")),
    ),
    fields.optional("/drains", say("Try vertical drains"), { pattern: "square" }, () => [
      fields.number("/drains/installation_day", say("Installed")),
      fields.choice(
        "/drains/pattern",
        ["square", "triangular"].map((name) => [name, term("pattern", name)]),
      ),
      numbers("/drains", "closest_spacing_m", "widest_spacing_m"),
      fields.number("/drains/smear_diameter_ratio", undefined, none),
      fields.number("/drains/smear_permeability_ratio", undefined, none),
      fields.number("/drains/diameter_m", say("Diameter")),
    ]),
    fields.optional("/surcharge", say("Try a surcharge"), {}, () => [
      numbers("/surcharge", "start_day", "end_day"),
      wide(fields.numbers("/surcharge/stress_kpa", say("Loads to try, such as 20 40"))),
    ]),
    fields.optional("/uncertainty", say("Give P10 to P90"), {}, () => [
      fields.number("/uncertainty/members", undefined, "200"),
      fields.list(
        "/uncertainty/inputs",
        say("Uncertain input"),
        (at, input) => uncertainInput(fields, at, input),
        () => ({ distribution: "lognormal" }),
      ),
    ]),
  ];
}

function wide(field) {
  field.classList.add("wide");
  return field;
}

function pondSize(fields) {
  const sloped = fields.get("/pond/areas") != null;
  const kinds = [
    [false, say("Vertical")],
    [true, say("Sloping")],
  ];
  const choose = (slopes) => {
    for (const name of ["area_m2", "floor_level_m"]) fields.set(`/pond/${name}`, undefined);
    fields.set("/pond/areas", slopes ? {} : undefined);
  };
  return [
    sloped
      ? [
          wide(fields.numbers("/pond/areas/level_m", say("Levels, from the floor up"))),
          wide(fields.numbers("/pond/areas/area_m2", say("Area at each level"))),
        ]
      : [fields.number("/pond/area_m2"), fields.number("/pond/floor_level_m", undefined, "0")],
    fields.shape("/pond:sides", say("Sides"), kinds, sloped, choose),
  ];
}

function uncertainInput(fields, at, input) {
  const spreads = {
    normal: ["standard_deviation"],
    lognormal: ["log_standard_deviation"],
    uniform: ["low", "high"],
    triangular: ["low", "high"],
  };
  const kinds = [
    ["normal", say("Normal")],
    ["lognormal", say("Lognormal")],
    ["uniform", say("Uniform")],
    ["triangular", say("Triangular")],
  ];
  const choose = (distribution) => fields.set(at, { pointer: input.pointer, distribution });
  return [
    wide(fields.text(`${at}/pointer`, say("Input, such as /dredging/0/in_situ_volume_m3"))),
    fields.shape(`${at}/distribution`, words("distribution"), kinds, input.distribution, choose),
    spreads[input.distribution]?.map((name) => fields.number(`${at}/${name}`)),
  ];
}
