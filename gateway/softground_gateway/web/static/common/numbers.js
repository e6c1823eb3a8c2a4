// Numbers as an engineer writes them, and as one types them.

import { say, term, unitOf } from "./words.js";

// Decimals by unit. Any other unit gets three significant digits.
const DECIMALS = { "g/cm³": 3, mm: 3, m: 2, "%": 1, day: 0, "m²": 0, "m³": 0 };
// Settlements are read to the millimetre, and void ratios to three places.
const TO_THREE_PLACES = /(settlement|creep|limit)_m$|void_ratio$/;
const RAISED = { "-": "⁻", ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹"] };

/** The value of a field, rounded as suits its unit. What was not determined is a dash. */
export function shown(field, value) {
  if (value == null) return "—";
  if (typeof value === "boolean") return value ? say("yes") : say("no");
  if (typeof value === "string") return term(field, value);
  const decimals = TO_THREE_PLACES.test(field) ? 3 : DECIMALS[unitOf(field)];
  if (decimals == null) return significant(value);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value
    .toLocaleString("en", digits)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
}

/** The ends of a band or of a range of tests. */
export function range(field, low, high) {
  return low == null ? null : `${shown(field, low)}–${shown(field, high)}`;
}

export function percent(fraction) {
  return fraction == null ? "—" : `${Math.round(100 * fraction)} %`;
}

/** An input, which should read as it would be typed. */
export function exactly(value, field = "") {
  if (typeof value === "number") return String(+value.toPrecision(6));
  if (Array.isArray(value)) return value.map((part) => exactly(part, field)).join(", ");
  if (value instanceof Object)
    return Object.entries(value)
      .map(([name, part]) => `${name}: ${exactly(part, name)}`)
      .join("; ");
  return shown(field, value);
}

function significant(value) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 100) return Math.round(value).toLocaleString("en").replace("-", "−");
  if (size >= 0.001) return value.toPrecision(3).replace("-", "−");
  const [mantissa, exponent] = value.toExponential(2).split("e");
  return `${mantissa.replace("-", "−")}×10${[...exponent].map((digit) => RAISED[digit]).join("")}`;
}

/**
 * What was typed: a number, nothing, or else the text itself, which the API then refuses at its
 * field. Full-width digits count. "1,500" does not, since it may mean 1500 or 1.5.
 */
export function typed(text) {
  const plain = text.normalize("NFKC").trim().replace(/[−ー]/g, "-");
  if (!plain) return undefined;
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) && Number.isFinite(+plain);
  return isNumber ? +plain : text;
}
