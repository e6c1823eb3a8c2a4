"""A description is read by its principal soil."""

import pytest

from softground_gateway.ground.descriptions import (
    ROCK,
    described_soil,
    is_made_ground,
    is_silty_or_clayey,
)

SOILS = {
    "sand": [
        "Dense brown SAND. (EXAMPLE SILT MEMBER)",
        "Dense SAND [LOUGH NEAGH CLAYS]",
        "Dense SAND - LONDON CLAY FORMATION",
        "LANGLEY SILT: Dense brown sand",
        "Example Clay Formation. Dense brown sand",
        "DENSE SILTY SAND WITH POCKETS OF CLAY",
        "Silty SAND with bands of soft CLAY",
        "Brown silty SAND Gravel is fine. Localised bands of CLAY",
        "Sand, some silt, trace clay",
        "Sand and occasional clay pockets",
        "Silty sand (SM), clay lenses",
        "Sand and gravel",
        "Loose peaty SAND",
        "シルト・粘土混じり砂",
        "砂（シルトを挟む）",
        "砂、粘土混じり",
        "細砂 粘土薄層を挟む",
        "砂（有楽町粘土層）",
        "砂質土 下部粘土層",
        "花崗岩質砂",
    ],
    "gravel": [
        "MADE GROUND: Brown sandy gravel of burnt shale and sandstone",
        "Clay bound GRAVEL of MUDSTONE",
        "SANDSTONE BOULDER",
        "砂利",
        "安山岩礫",
        "岩塊",
        "礫質土",
        "盛土（玉石・シルト混り砂礫）",
    ],
    "clay": [
        "Firm brown with some grey very silty CLAY.",
        "Boulder clay and cobbles.",
        "Interbedded SAND and soft CLAY",
        "SAND interlaminated with CLAY",
        "Soft CLAY with pockets of PEAT",
        "Soft slightly organic CLAY",
        "Inorganic clay",
        "Soft CLAY with organic matter",
        "KEMPTON PARK GRAVEL: Soft sandy CLAY",
        "London Clay",
        "Fill (sandy clay)",
        "Soft grey\nCLAY",
        "腐植土混じり粘土",
        "沖積粘土層",
        "砂利・礫混り粘土",
    ],
    "silt": [
        "有機質土混りシルト",
        "シルト(Ｍ)・礫(G)互層",
        "シルト・礫混じり砂互層",
        "Clayey silt",
    ],
    "organic": ["Soft peaty CLAY", "SILT, organic", "腐植質シルト", "砂混じり有機質シルト"],
    "peat": ["Spongy clayey PEAT. (ALLUVIAL CLAY)", "粘土質高有機質土(腐植土)", "シルト混じり泥炭"],
    ROCK: [
        "Strong grey MUDSTONE. (EXAMPLE CLAY FORMATION)",
        "Weak red TUFF, highly weathered to clay.",
        "BASALT : Recovered as sandy GRAVEL",
        "チャート",
        "シルト岩",
        "粘土状風化岩",
    ],
    None: ["TOPSOIL with gravel", "TOPSOIL. Driller notes cobbles.", "崖錐堆積物", "Concrete", ""],
}


@pytest.mark.parametrize(("soil", "text"), [(s, t) for s, texts in SOILS.items() for t in texts])
def test_the_principal_soil_decides(soil, text):
    assert described_soil(text) == soil


@pytest.mark.parametrize(
    ("text", "made"),
    [
        ("盛土（砂質シルト）", True),
        ("シルト(耕作土)", True),
        ("埋戻土・礫質土", True),
        ("アスファルト", True),
        ("Brown SAND. (MADE GROUND)", True),
        ("Soft clayey TOPSOIL with rootlets", True),
        ("Sandy clay FILL", True),
        ("Reinforced concrete", True),
        ("コンクリート片混じり砂", False),
        ("BASALT. Joints with clay fill", False),
        ("Soft CLAY with fragments of concrete", False),
        ("粘土", False),
        ("", False),
    ],
)
def test_made_ground(text, made):
    assert is_made_ground(text) is made


@pytest.mark.parametrize(
    ("text", "much_fines"),
    [
        ("シルト質砂", True),
        ("礫混じり粘土質砂礫", True),
        ("シルト質細～中砂", True),
        ("very silty SAND", True),
        ("Slightly gravelly clayey SAND", True),
        ("シルト混じり砂", False),
        ("シルト質粘土", False),
        ("slightly silty SAND", False),
        ("SAND with pockets of silty clay", False),
    ],
)
def test_much_fines(text, much_fines):
    assert is_silty_or_clayey(text) is much_fines
