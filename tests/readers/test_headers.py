"""Short and unknown headers are read by their table, or left out with a warning that names them."""

import csv
import io
import random

import pytest

from softground.errors import ProblemError
from softground_gateway.readers.feeds import feed
from tests.readers.invented import read, refusal, samples, uploads, warned

GRADED = "depth,Fines (%),D10 (mm),D30 (mm),D60 (mm),Cu"


@pytest.mark.parametrize(
    ("table", "header", "field"),
    [
        ("depth,w,e,n\n2,75,2.0,67\n", "n", "spt_n"),
        ("DEPTH,W,E,N\n2,25,0.7,41\n", "N", "spt_n"),
        ("Depth,w,n\n2,30,45\n4,35,48\n", "n", "spt_n"),
        ("Depth,w,N\n2,80,68\n4,90,71\n", "N", "spt_n"),
        ("depth,LL,n\n2,60,0.61\n", "n", "spt_n"),
        (",,間隙率\n深度,LL,N\n2,60,40\n", "間隙率 N", "spt_n"),
        ("N,depth,w\n" + "".join(f"{n},{n},50\n" for n in range(1, 6)), "N", "spt_n"),
        ("depth,w,N\n2,50,183400\n3,50,183400\n", "N", "spt_n"),
        (f"{GRADED},Cc\n2,4,0.12,0.25,0.5,4.2,1.04\n", "Cc", "compression_index"),
        ("depth,w,Uc,Cc\n2,20,6.1,1.2\n", "Cc", "compression_index"),
        ("depth,Cc,w,fines\n2,1.2,20,4\n", "Cc", "compression_index"),
        ("Depth,w,E\n2,75,3500\n", "E", "void_ratio"),
        ("Depth,w,E\n2,22,12\n", "E", "void_ratio"),
        ("Depth,LL,E\n2,60,2.5\n", "E", "void_ratio"),
        ("depth,w,e\n2,75,523400\n3,70,523400\n", "e", "void_ratio"),
        ("depth,e,Cc,CR\n2,2,0.9,0.3\n", "CR", "swelling_index"),
        ("depth,w,CR (%)\n2,50,95\n", "CR (%)", "swelling_index"),
        ("depth,Cc,Cr\n2,0.5,0.9\n", "Cr", "swelling_index"),
        ("depth,w,WL\n2,50,1.2\n3,50,2.4\n", "WL", "liquid_limit_pct"),
        ("depth,w,GS\n2,50,12.4\n3,50,12.4\n", "GS", "particle_density_g_per_cm3"),
        ("depth,w,φ\n2,50,75\n3,50,75\n", "φ", "friction_angle_deg"),
    ],
)
def test_a_symbol_that_means_something_else_is_left_out(table, header, field):
    imported = read(table)
    assert not any(field in sample for sample in samples(imported))
    assert [w.column for w in imported.warnings if w.code == "ignored_column"] == [header]
    assert imported.boreholes[0].spt == []


@pytest.mark.parametrize(
    ("table", "field", "value"),
    [
        ("Depth,w,e,N\n2,75,2.0,2\n", "spt_n", 2),
        ("Depth,w,N\n2,20,35\n", "spt_n", 35),
        ("depth,w,n\n2,60,3\n4,20,30\n", "spt_n", 3),
        ("depth,w,n (blows)\n2,30,45\n", "spt_n", 45),
        ("DEPTH,W,E\n2,75,2.0\n", "void_ratio", 2),
        ("Depth,w,E\n2,75,2.0\n", "void_ratio", 2),
        ("depth,Cc,w\n2,0.7,75\n", "compression_index", 0.7),
        ("depth,w,LL,Cc\n2,75,80,0.7\n", "compression_index", 0.7),
        ("depth,Uc,Cc,pc (kPa),w\n2,,0.7,60,75\n4,5,,,20\n", "compression_index", 0.7),
        ("depth,Uc,D10,w,LL,Cc\n2,12,0.001,75,80,0.7\n", "compression_index", 0.7),
        ("depth,Cu (kPa),Cc\n2,15,0.7\n", "compression_index", 0.7),
        (f"{GRADED},Cc,w,Cc\n2,60,0.002,0.01,0.05,25,1.0,50,0.4\n", "compression_index", 0.4),
        (f"{GRADED}\n2,4,0.12,0.25,0.5,4.2\n", "uniformity", 4.2),
        ("depth,Cc,Cr\n2,0.7,0.08\n", "swelling_index", 0.08),
        ("DEPTH,CC,CR\n2,0.7,0.08\n", "swelling_index", 0.08),
    ],
)
def test_a_symbol_that_its_table_bears_out_is_read(table, field, value):
    assert samples(read(table))[0][field] == value


def test_the_caller_can_overrule_a_doubt():
    assert samples(read("Depth,w,n\n2,30,45\n", columns={"n": "N"}))[0]["spt_n"] == 45


def test_curvature_reaches_the_route_that_uses_it():
    table = f"{GRADED},Cc\n2,4,0.12,0.25,0.5,4.2,1.04\n"
    columns = feed("/v1/consistency/classification-table", uploads({"a.csv": table})).body[
        "columns"
    ]
    assert (columns["uniformity"], columns["curvature"]) == ([4.2], [1.04])


@pytest.mark.parametrize(
    "header",
    [
        "Boring Name",
        "PointID",
        "調査孔",
        "BoreholeRef",
        "Hole #",
        "ボーリング孔番号",
        "Bor.No.",
        "試錐番号",
    ],
)
def test_headers_of_boreholes(header):
    imported = read(f"{header},depth,w\nB-1,2,90\nB-2,2,30\n")
    assert ([hole.name for hole in imported.boreholes], warned(imported)) == (["B-1", "B-2"], [])


def test_an_id_and_a_name_may_both_stand_for_the_borehole():
    table = "Boring ID,Boring Name,depth,w\n1,North,2,90\n2,South,2,30\n"
    assert len(read(table).boreholes) == 2
    assert "both look like" in refusal(table.replace("South", "North"))["detail"]


@pytest.mark.parametrize(
    ("header", "names", "severity"),
    [
        ("Forage", "F1 F1 F2 F2", "critical"),
        ("Forage", "F1 - F2 -", "critical"),
        ("", "7 7 8 8", "critical"),
        ("Name", "B-1 B-1 B-2 B-2", "critical"),
        ("Area", "north north south south", "caution"),
        ("Tag", "A1 A2 A3 A4", "caution"),
        ("Site", "A1 A1 A1 A1", None),
        ("pH", "6.5 6.5 7.1 7.1", None),
        ("Name", "T1 T2 T3 T4", None),
    ],
)
def test_an_unread_column_that_could_name_the_boreholes(header, names, severity):
    rows = (f"{name},{depth},50\n" for name, depth in zip(names.split(), (2, 6, 3, 7), strict=True))
    imported = read(f"{header},depth,w\n" + "".join(rows))
    found = [(w.code, w.column, w.severity) for w in imported.warnings]
    assert found == ([("possible_borehole_column", header or "A", severity)] if severity else [])


def test_a_sites_name_and_row_numbers_are_not_boreholes():
    imported = read("Location,Forage,depth,w\nPort,F1,2,50\nPort,F2,2,60\n")
    assert warned(imported) == ["possible_borehole_column"]
    assert len(read("Point,depth,w\n1,2,50\n2,4,60\n3,6,60\n").boreholes) == 1


def _clean_table(chance, rows):
    water = [round(chance.uniform(25, 140), 1) for _ in range(rows)]
    depths = [1.5 * (row // 2 + 1) for row in range(rows)]
    optional = {
        chance.choice(["e", "Void ratio"]): [round(0.027 * w, 2) for w in water],
        chance.choice(["LL", "液性限界"]): [round(1.1 * w) for w in water],
        chance.choice(["N", "N値"]): [chance.randint(0, 12) for _ in water],
        chance.choice(["Cc", "圧縮指数"]): [round(0.011 * w, 2) for w in water],
        "qu (kPa)": [chance.randint(20, 90) for _ in water],
    }
    return {
        "Borehole": [f"B-{row % 2}" for row in range(rows)],
        "Sample": [f"T-{row}" for row in range(rows)],
        chance.choice(["Depth (m)", "深度"]): depths,
        chance.choice(["w", "Water content (%)"]): water,
    } | {name: cells for name, cells in optional.items() if chance.random() < 0.5}, water


def _unrelated(chance, water):
    """Columns that laboratories and drillers add, alone or in the groups that they come in."""

    def between(low, high, decimals=1):
        return [round(chance.uniform(low, high), decimals or None) for _ in water]

    def among(*texts):
        return [chance.choice(texts) for _ in water]

    porosity = [0.027 * w / (1 + 0.027 * w) for w in water]
    return [
        {"n": [round(100 * n) for n in porosity]},
        {"n": [round(n, 2) for n in porosity]},
        {"n (%)": [round(100 * n, 1) for n in porosity]},
        {"E": between(800, 9000, 0)},
        {"E": between(8, 40)},
        {"E": between(4e5, 5e5), "N": between(2e5, 3e5)},
        {"CR": between(0.15, 0.4, 2), "RR": between(0.01, 0.04, 3)},
        {"CR": between(60, 100, 0), "RQD": between(0, 90, 0)},
        {"Cr": between(10, 90, 0), "Cu": between(10, 90, 0), "Pb": between(5, 50, 0)},
        {"Cu (mg/kg)": between(10, 90, 0)},
        {"WL": between(0.5, 4)},
        {"GS": between(8, 30)},
        {"Sr": between(150, 400, 0)},
        {"C": between(0.5, 6)},
        {"T": between(15, 24)},
        {"φ": among(75, 86)},
        {"ρ": between(20, 200)},
        {"Z": between(-20, -1)},
        {"From": among("site", "store")},
        {"Blows": between(15, 60, 0)},
        {"No.": list(range(1, len(water) + 1))},
        {"ID": between(1000, 9999, 0)},
        {"Location": among("north", "south")},
        {"Point": among("a", "b", "c")},
        {"Date": among("2024-02-13", "2024-03-01")},
        {"Remarks": among("", "shells", "disturbed, wet")},
        {"pH": between(5, 9)},
        {"Total depth (m)": among(20, 25)},
        {"Water content after test (%)": between(20, 60)},
        {"強熱減量 (%)": between(3, 20)},
    ]


def _values(columns):
    text = io.StringIO()
    csv.writer(text).writerows(
        [[name for name, _ in columns], *zip(*(c for _, c in columns), strict=True)]
    )
    imported = read(text.getvalue())
    return [hole.model_dump() for hole in imported.boreholes], imported.warnings


def test_unrelated_columns_change_nothing_unless_a_warning_names_them():
    rounds, unchanged = 400, 0
    for seed in range(rounds):
        chance = random.Random(seed)
        clean, water = _clean_table(chance, chance.randint(2, 8))
        expected, _ = _values(list(clean.items()))
        groups = chance.sample(_unrelated(chance, water), chance.randint(1, 3))
        columns = list(clean.items())
        for group in groups:
            at = chance.randint(0, len(columns))
            columns[at:at] = group.items()
        try:
            found, warnings = _values(columns)
        except ProblemError as error:
            pytest.fail(f"{seed}: {error.detail}")
        named = {warning.column for warning in warnings}
        # Whatever changed must go away with the columns that the warnings name.
        if found != expected:
            unnamed = [
                (name, cells) for name, cells in columns if name in clean or name not in named
            ]
            assert _values(unnamed)[0] == expected, (seed, columns)
        unchanged += found == expected
    assert unchanged > 0.75 * rounds
