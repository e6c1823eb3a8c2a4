"""Invented boreholes, and the site assessment as the way to their ground model."""

from tests.support import ok

PATH = "/v1/site-assessments"
LOADS = [{"start_day": 0, "end_day": 0, "stress_kpa": 50}]
SAND = {"jgs_symbol": "S-F", "wet_density_g_per_cm3": 1.9}
CLAY = {
    "jgs_symbol": "CH",
    "wet_density_g_per_cm3": 1.55,
    "water_content_pct": 75,
    "void_ratio": 2.0,
    "compression_index": 0.8,
    "swelling_index": 0.08,
}
SAND_WEIGHT, CLAY_WEIGHT = 1.9 * 9.81, 1.55 * 9.81


def at(depth, values):
    return {"top_m": depth - 0.25, "bottom_m": depth + 0.25, **values}


def log(*rows):
    return [{"top_m": top, "bottom_m": bottom, "description": name} for top, bottom, name in rows]


def spt(blows, *depths, penetration_mm=300):
    return [{"depth_m": z, "blows": blows, "penetration_mm": penetration_mm} for z in depths]


def sandwich(**clay):
    """Sand to 3 m, clay to 9 m, sand below."""
    return {"samples": [at(0.5, SAND), at(5.5, CLAY | clay), at(12.5, SAND)]}


def placed(name, north_m, **borehole):
    position = {"latitude_deg": 36 + north_m / 111_195, "longitude_deg": 136}
    return {"name": name, "position": position, **borehole}


def post_site(gateway, boreholes, /, **design):
    named = [{"name": f"B-{number}", **one} for number, one in enumerate(boreholes, 1)]
    return gateway.post(PATH, json={"boreholes": named, "design": {"loads": LOADS, **design}})


def assess_site(gateway, boreholes, /, **design):
    return ok(post_site(gateway, boreholes, **design))


def assess(gateway, borehole, **design):
    return assess_site(gateway, [{"name": "B", **borehole}], **design)["boreholes"][0]


def value(layer, name):
    return layer["parameters"][name]["value"]


def sources(layer):
    return {name: p["source"] for name, p in layer["parameters"].items() if p}


def assumed(borehole):
    return {made["field"]: made["value"] for made in borehole["assumptions"]}


def strata_of(borehole):
    return [layer["stratum"] for layer in borehole["layers"]]


def stratum(answer, name):
    return next(one for one in answer["strata"] if one["name"] == name)
