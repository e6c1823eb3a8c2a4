// The form of a plan's soils: what is dredged, how its mud behaves, and the seabed.

import { hint } from "../common/dom.js";
import { group } from "../common/fields.js";
import { say, words } from "../common/words.js";

const MOST_SAMPLES_SHOWN = 8;
const SAMPLE = [
  "water_content_pct",
  "particle_density_g_per_cm3",
  "liquid_limit_pct",
  "plastic_limit_pct",
  "gravel_pct",
  "sand_pct",
  "silt_pct",
  "clay_pct",
];
const LAYER = ["thickness_m", "specific_gravity", "void_ratio"];
const CLAY = [
  "compression_index",
  "swelling_index",
  "yield_stress_kpa",
  "secondary_compression_index",
];
const POWER_LAWS = { compressibility: { law: "power" }, permeability: { law: "power" } };

function numbers(fields, at, names) {
  return names.map((name) => fields.number(`${at}/${name}`));
}

function inJson() {
  return say("They can be edited in the JSON below.");
}

export function soilFields(fields, inFiles) {
  const count = fields.get("/soil/samples")?.length ?? 0;
  let samples = fields.list(
    "/soil/samples",
    words("sample"),
    (at) => numbers(fields, at, SAMPLE),
    () => ({}),
  );
  if (inFiles) samples = hint(say("The samples come from the files."));
  else if (count > MOST_SAMPLES_SHOWN)
    samples = hint(say("{count} samples. ", { count }), inJson());
  return group(
    "/soil",
    say("Each sample stands for an equal volume"),
    samples,
    fields.number("/soil/sand_void_ratio"),
    fields.number("/soil/dredged_depth_m", undefined, say("all samples")),
  );
}

export function mudFields(fields) {
  const kind = ["material", "columns"].find((name) => fields.get(`/mud/${name}`) != null);
  const kinds = [
    [undefined, say("Index tests only (screening)")],
    ["columns", say("Settling columns")],
    ["material", say("Known material laws")],
  ];
  const choose = (chosen) => {
    for (const name of ["material", "columns", "compression_points", "permeability_points"])
      fields.set(`/mud/${name}`, undefined);
    if (chosen)
      fields.set(`/mud/${chosen}`, chosen === "columns" ? [{}] : structuredClone(POWER_LAWS));
  };
  const choice = fields.shape("/mud:kind", say("What is known"), kinds, kind, choose);
  choice.classList.add("wide");
  return group(
    "/mud",
    say("The fine fill"),
    choice,
    kind === "columns" && columnFields(fields),
    kind === "material" && materialFields(fields),
    numbers(fields, "/mud", ["swelling_index", "secondary_compression_index"]),
  );
}

function columnFields(fields) {
  const column = (at) => {
    const series = [
      fields.numbers(`${at}/time_min`),
      fields.numbers(`${at}/height_cm`, say("Height of the interface")),
    ];
    for (const field of series) field.classList.add("wide");
    return [numbers(fields, at, ["initial_height_cm", "water_content_pct"]), series];
  };
  const points = (name, title, ...pair) =>
    fields.list(
      `/mud/${name}`,
      title,
      (at) => numbers(fields, at, pair),
      () => ({}),
    );
  return [
    fields.list("/mud/columns", say("Column"), column, () => ({})),
    points("compression_points", say("Compression point"), "stress_kpa", "void_ratio"),
    points("permeability_points", say("Permeability point"), "void_ratio", "k_m_per_s"),
  ];
}

function materialFields(fields) {
  const law = (name, equation, constants) => {
    const at = `/mud/material/${name}`;
    const isPower = fields.get(`${at}/law`) === "power";
    const part = isPower
      ? group(at, `${words(name)}: ${equation}`, numbers(fields, at, constants))
      : group(
          at,
          `${words(name)}: ${fields.get(`${at}/law`) ?? "—"}`,
          hint(say("Its constants are in the JSON below.")),
        );
    part.classList.add("item");
    return part;
  };
  return [
    fields.number("/mud/material/specific_gravity"),
    law("compressibility", "e = a σ′^b (kPa)", ["a", "b"]),
    law("permeability", "k = c e^d", ["c_m_per_s", "d"]),
  ];
}

export function seabedFields(fields) {
  const layer = (at, given) => {
    const cv = "cv_m2_per_year" in given ? "cv_m2_per_year" : "cv_cm2_per_day";
    const kinds = [
      [false, say("Clay")],
      [true, say("Sand, rigid")],
    ];
    const choose = (rigid) =>
      fields.set(at, {
        ...Object.fromEntries(["name", ...LAYER].map((name) => [name, given[name]])),
        rigid,
      });
    return [
      fields.shape(`${at}/rigid`, words("soil_type"), kinds, given.rigid ?? false, choose),
      numbers(fields, at, given.rigid ? LAYER : [...LAYER, cv, ...CLAY]),
    ];
  };
  const name = fields.get("/seabed/borehole/name");
  const bases = [
    [undefined, say("Not given")],
    ["drained", say("Drained")],
    ["impervious", say("Impervious")],
  ];
  return group(
    "/seabed",
    say("From the pond's floor down"),
    fields.get("/seabed/borehole")
      ? [
          hint(say("From the logs and tests of {name}. ", { name }), inJson()),
          fields.number("/seabed/cv_cm2_per_day"),
        ]
      : fields.list("/seabed/layers", say("Layer"), layer, () => ({})),
    fields.choice("/seabed/base", bases, say("Base")),
  );
}
