"""What a program written against a recorded release would miss in today's surface."""

import math
import re

_RETIRED = re.compile(r"^\| `(\w+)` \| `(\w+)`", re.MULTILINE)
_RETIRED_HEADING = "### Warning codes that are no longer raised"
_LOWER = ("minimum", "exclusiveMinimum"), ("minLength",), ("minItems",), ("minProperties",)
_UPPER = ("maximum", "exclusiveMaximum"), ("maxLength",), ("maxItems",), ("maxProperties",)


def breaks(released, today):
    """A sentence for each thing that is gone, newly required, or narrower."""
    sent, answered = (_Schemas(released, today, request) for request in (True, False))
    found = []
    for name, old, new in _pairs(released["routes"], today["routes"], "route", found):
        if old["operation_id"] != new["operation_id"]:
            found.append(f"{name}: its operation id changed")
        found += sent.breaks(old["parameters"], new["parameters"], name)
        for part, schemas in (("bodies", sent), ("answers", answered)):
            for kind, before, now in _pairs(old[part], new[part], name, found):
                found += schemas.breaks(before, now, f"{name} {kind}")
    for section in ("commands", "settings", "imports"):
        for name, old, new in _pairs(released[section], today[section], section, found):
            found += sent.breaks(old, new, name)
    codes = _pairs(released["exit_codes"], today["exit_codes"], "exit code", found)
    changed = [f"exit code {name} changed" for name, old, new in codes if old != new]
    return found + changed


def lost_codes(released, possible, manual):
    """Released codes that their package cannot raise, unless `manual` names a living successor."""
    section = manual.partition(_RETIRED_HEADING)[2].partition("\n#")[0]
    successors = dict(_RETIRED.findall(section))
    living = set().union(*possible.values())
    return [
        f"{package}: {code}"
        for package, codes in released["codes"].items()
        for code in codes
        if code not in possible[package] and successors.get(code) not in living
    ]


def _pairs(old, new, where, found):
    found += [f"{where}: {name} is gone" for name in old if name not in new]
    return [(name, old[name], new[name]) for name in old if name in new]


class _Schemas:
    """Compares schemas by their content, so a model may be renamed or split."""

    def __init__(self, released, today, request):
        self._old = released["schemas"]
        self._new = today["schemas"]
        self._request = request

    def breaks(self, old, new, at):
        """Each form that the old schema has must be matched by one of the new schema's."""
        found, offered = [], _forms(new, self._new)
        for form in _forms(old, self._old):
            if not self._request and form.get("type") == "null":
                continue
            alike = [one for one in offered if self._same_type(form, one)]
            faults = (list(self._of_form(form, one, at)) for one in alike)
            found += min(faults, key=len, default=[f"{at}: type {form.get('type')} is gone"])
        return found

    def _same_type(self, old, new):
        types = (old.get("type"), new.get("type"))
        compatible = ("integer", "number") if self._request else ("number", "integer")
        return types[1] in (None, types[0]) or types == compatible

    def _of_form(self, old, new, at):
        before, now = _choices(old), _choices(new)
        if before and now:
            yield from (f"{at}: choice {one!r} is gone" for one in before if one not in now)
        if self._request:
            yield from (f"{at}: {keyword} is narrower" for keyword in _narrowed(old, new))
        required = set(old.get("required", ())), set(new.get("required", ()))
        if self._request:
            yield from (f"{at}: {name} is now required" for name in required[1] - required[0])
        for name, schema in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{at}: {name} is gone"
                continue
            if not self._request and name in required[0] - required[1]:
                yield f"{at}: {name} may now be absent"
            yield from self.breaks(schema, new["properties"][name], f"{at}/{name}")
        for inner in ("items", "additionalProperties"):
            if isinstance(old.get(inner), dict) and isinstance(new.get(inner), dict):
                yield from self.breaks(old[inner], new[inner], at)


def _forms(schema, named):
    if "$ref" in schema:
        return _forms(named[schema["$ref"]], named)
    if members := schema.get("anyOf") or schema.get("oneOf"):
        outer = {key: value for key, value in schema.items() if key not in ("anyOf", "oneOf")}
        return [outer | form for member in members for form in _forms(member, named)]
    return [schema]


def _choices(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _narrowed(old, new):
    for sign, bounds in ((1, _LOWER), (-1, _UPPER)):
        for keywords in bounds:
            if _strictness(new, keywords, sign) > _strictness(old, keywords, sign):
                yield keywords[0]
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "pattern"
    if _choices(new) and not _choices(old):
        yield "enum"


def _strictness(schema, keywords, sign):
    """Greater for a tighter bound. At one value, the exclusive keyword is the tighter."""
    given = ((sign * schema[word], rank) for rank, word in enumerate(keywords) if word in schema)
    return max(given, default=(-math.inf, 0))
