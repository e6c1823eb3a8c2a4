"""Whatever is uploaded, the readers answer or refuse: they never crash."""

import contextlib
import csv
import io
import random
import re

import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softground.errors import ProblemError
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.feeds import FEEDS, feed
from tests.readers import invented, test_feeds, test_tables
from tests.readers.invented import read, samples, uploads

_ROUNDS = 60
_NASTY = [
    *("", "-", "-1", "0", "NP", "1e308", "-1e11", "1e-320", "nan", "９" * 400, "1,234", "1~2", "²"),
    *(
        '"',
        ",",
        "\n",
        "\r",
        "\t",
        ";",
        "\0",
        "\ufeff",
        "<",
        "&",
        "(",
        "(mm)",
        "1:00:00",
        "2024-02-30",
    ),
    *(
        "w",
        "depth",
        "Total",
        "borehole: x",
        "x" * 20_000,
        "GROUP",
        "HEADING",
        "1e11 MPa",
        "0.5",
        "٣",
    ),
]
_IMPORTED = [
    *(content for content in test_tables.SAVED.values() if isinstance(content, str)),
    "hole,depth,N,blows,penetration (cm),lat,lon,crs\nA,1,4,4,30,35,139,6677\n",
    "hole,top,bottom,description\nA,0,2,sand\nA,2,5,clay\n",
    *[invented.AGS4, invented.AGS3] * 4,
    *[invented.boring_log(), invented.soil_tests(), invented.oedometer_sheet()] * 3,
]


def _mangled(text, chance):
    """The text with a few words, numbers or lines replaced, dropped or doubled."""
    pieces = re.split(chance.choice([r"(\n)", r"([\w.]+)", r"(\d[\d.]*)"]), text)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(pieces))
        pieces[at] = chance.choice([chance.choice(_NASTY)] * 4 + ["", chance.choice(pieces)])
    return "".join(pieces)


def test_mangled_files_are_imported_or_refused():
    rounds, answered = 15 * _ROUNDS, 0
    for seed in range(rounds):
        chance = random.Random(seed)
        content = _mangled(chance.choice(_IMPORTED), chance)
        with contextlib.suppress(ProblemError):
            for hole in orjson.loads(read(content).model_dump_json())["boreholes"]:
                Borehole.model_validate(hole)
            answered += 1
    assert rounds / 2 < answered < rounds


@pytest.mark.parametrize("path", FEEDS)
def test_mangled_files_are_fed_or_refused(path):
    rounds, answered = _ROUNDS, 0
    for seed in range(rounds):
        chance = random.Random(seed)
        others = [invented.AGS4, invented.oedometer_sheet(), *test_feeds.FILES.values()]
        text = chance.choice(others) if seed % 4 == 0 else test_feeds.FILES[path]
        with contextlib.suppress(ProblemError):
            fed = feed(path, uploads({"a.csv": _mangled(text, chance)}))
            answer = {}
            fed.annotate(answer)
            answered += bool(orjson.dumps([fed.body, answer]))
    assert answered > rounds / 4


def test_damaged_bytes_are_imported_or_refused():
    whole = [invented.zipped({"a.xml": invented.boring_log()}), test_tables.SAVED["cp932"]]
    rounds, refused = 5 * _ROUNDS, 0
    for seed in range(rounds):
        chance = random.Random(seed)
        content = bytearray(chance.choice(whole))
        for _ in range(3):
            content[-chance.randrange(90)] = chance.randrange(256)
        try:
            read(bytes(content))
        except ProblemError:
            refused += 1
    assert 0 < refused < rounds


@given(
    rows=st.lists(st.tuples(st.integers(0, 9999), st.integers(1, 99_999)), min_size=1, max_size=8),
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from([[], [["試験結果"], []], [["Site A, phase 2; draft"]]]),
)
def test_numbers_survive_any_way_of_saving(rows, delimiter, decimal, encoding, quoting, title):
    cells = [[f"{n / 100:.2f}".replace(".", decimal) for n in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(
        [*title, ["深度", "qu (kPa)"], *cells]
    )
    found = samples(read(text.getvalue().encode(encoding)))
    assert [(s["top_m"], s["qu_kpa"]) for s in found] == [(a / 100, b / 100) for a, b in rows]
