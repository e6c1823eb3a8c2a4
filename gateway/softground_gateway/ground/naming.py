"""Names strata as Japanese site investigations do: B, Ap, Ac1, As1, Dg1 and so on."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from softground_gateway.ground.grouping import family, stiffness_n
from softground_gateway.ground.layers import Group, Layer

# From these mean N, a stratum is lettered D. A log cannot date it, so the letter claims no age.
_STIFF_CLAY_N, _DENSE_SAND_N = 10, 30
_ALWAYS_NUMBERED = ("Ac", "As", "Ag", "Dc", "Ds", "Dg")


def name_strata(clusters: Sequence[Sequence[Layer]]) -> dict[str, Group]:
    """Numbered from the top down. With several sites, each name ends in its site's number."""
    by_site = defaultdict(list)
    for layers in sorted(clusters, key=lambda x: (x[0].column.site, _mean_depth_m(x))):
        by_site[layers[0].column.site].append((_letters(layers), layers))
    strata = {}
    for site, lettered in by_site.items():
        totals, seen = Counter(letters for letters, _ in lettered), Counter[str]()
        for letters, layers in lettered:
            seen[letters] += 1
            numbered = letters in _ALWAYS_NUMBERED or totals[letters] > 1
            name = f"{letters}{seen[letters]}" if numbered else letters
            name += f" ({site + 1})" if len(by_site) > 1 else ""
            strata[name] = Group(name, site, layers[0].compressible)
            for layer in layers:
                layer.stratum = strata[name]
    return strata


def _mean_depth_m(layers: Sequence[Layer]) -> float:
    return fmean([x.depth_m for x in layers], [x.thickness_m for x in layers])


def _letters(layers: Sequence[Layer]) -> str:
    letters = family(layers[0])
    if letters[0].isupper():
        return letters
    clay = layers[0].compressible
    blows = [n for x in layers if (n := stiffness_n(x) if clay else x.nearby_n) is not None]
    old = blows and fmean(blows) >= (_STIFF_CLAY_N if clay else _DENSE_SAND_N)
    return ("D" if old else "A") + letters
