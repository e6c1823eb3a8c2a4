"""What programs can rely on, read from whichever Softground is on the import path.

To record a release, put the packages of its checkout first on PYTHONPATH and run this file:

    python tests/release/surface.py > tests/release/VERSION.json

Routes keep their OpenAPI schemas, less the prose. Commands, settings and signatures are written as
JSON schemas too, so that one comparison serves them all.
"""

import ast
import inspect
import json
import re
import tempfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import get_args

import typer
from fastapi.testclient import TestClient

import softground
from softground import solver
from softground.jobs.settings import JobSettings
from softground_cli.failure import Exit
from softground_cli.main import app as command_line
from softground_cli.stack import embedded_gateway
from softground_consolidation.schemas.oedometer_curve import YieldMethod
from softground_gateway.settings import GatewaySettings

PACKAGES = (
    "softground",
    "softground_consistency",
    "softground_estimation",
    "softground_consolidation",
    "softground_settling",
    "softground_gateway",
)
# What the docs name, by module or by file. None stands for all that a module offers.
_DOCUMENTED = {
    "softground.checks": None,
    "softground.jobs.api": ["JobApi"],
    "softground.jobs.kinds": [
        "JobKind",
        "JobContext.progress",
        "JobContext.step",
        "JobContext.map",
    ],
    "softground.jobs.testing": ["run_inline"],
    "softground.schema": ["Input", "Answer", "example"],
    "softground.solver": solver.__all__,
}
# Programs read these and do not make them.
_RESULTS = (solver.Solution, solver.Profile)
_PROSE = {"title", "description", "examples", "default", "discriminator", "format"}
_CODE = re.compile(r"[a-z][a-z0-9_]*")
_NO_CODE = re.compile(r"^void_ratio$|_kpa$|^softground_")  # Fields and metrics have words too.
_NOT_APPLICABLE = "_not_applicable"


def surface(gateway):
    """Everything but the warning codes, which are read from the source. `gateway` is a client."""
    document = gateway.get("/openapi.json").json()
    return {
        "routes": {
            f"{method.upper()} {path}": _route(operation)
            for path, operations in document["paths"].items()
            for method, operation in operations.items()
        },
        "schemas": {name: _bare(one) for name, one in document["components"]["schemas"].items()},
        "commands": dict(_commands(typer.main.get_command(command_line), "softground")),
        "settings": _settings(),
        "imports": dict(_imports()),
        "exit_codes": {code.name: code.value for code in Exit},
    }


def _bare(schema):
    if isinstance(schema, list):
        return [_bare(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    bare = {key: _bare(value) for key, value in schema.items() if key not in _PROSE}
    if "properties" in schema:  # A field may itself be named title.
        bare["properties"] = {name: _bare(one) for name, one in schema["properties"].items()}
    if "$ref" in schema:
        bare["$ref"] = schema["$ref"].rpartition("/")[2]
    return bare


def _fields(entries):
    """The schema of an object, from each field's name, schema and whether it is required."""
    entries = list(entries)
    return {
        "type": "object",
        "properties": {name: schema for name, schema, _ in entries},
        "required": [name for name, _, required in entries if required],
    }


def _route(operation):
    def by_media_type(part):
        return {kind: _bare(one.get("schema", {})) for kind, one in part.get("content", {}).items()}

    parameters = (
        (f"{one['in']} {one['name']}", _bare(one["schema"]), one.get("required"))
        for one in operation.get("parameters", ())
    )
    return {
        "operation_id": operation["operationId"],
        "parameters": _fields(parameters),
        "bodies": by_media_type(operation.get("requestBody", {})),
        "answers": {
            f"{status} {kind}": schema
            for status, response in operation["responses"].items()
            for kind, schema in by_media_type(response).items()
        },
    }


def _commands(command, name):
    entries, position = [], 0
    for parameter in command.params:
        limits = {
            "enum": list(getattr(parameter.type, "choices", ())) or None,
            "minimum": getattr(parameter.type, "min", None),
            "maximum": getattr(parameter.type, "max", None),
            "maxItems": None if parameter.multiple or parameter.nargs == -1 else parameter.nargs,
        }
        schema = {key: value for key, value in limits.items() if value is not None}
        names = [*parameter.opts, *parameter.secondary_opts]
        if parameter.param_type_name == "argument":
            position += 1
            names = [f"argument {position}"]
        if parameter.envvar:
            names.append(parameter.envvar)
        entries += [(one, schema, parameter.required and one == names[0]) for one in names]
    yield name, _fields(entries)
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{name} {word}")


def _settings():
    settings = {}
    for model in (GatewaySettings, JobSettings):
        for name, schema in model.model_json_schema()["properties"].items():
            settings[(model.model_config["env_prefix"] + name).upper()] = _bare(schema)
    compose = (Path(softground.__file__).parents[2] / "docker-compose.yml").read_text()
    return {name: {} for name in re.findall(r"\$\{(SOFTGROUND_\w+)", compose)} | settings


def _imports():
    for path, names in _DOCUMENTED.items():
        module = import_module(path)
        own = (n for n, one in vars(module).items() if getattr(one, "__module__", "") == path)
        for name in names or [name for name in own if not name.startswith("_")]:
            found = module
            for part in name.split("."):
                found = getattr(found, part, None)
            if found is not None:
                yield f"{path}.{name}", _signature(found)


def _signature(called):
    if not (inspect.isfunction(called) or inspect.isclass(called)):
        return {}
    parameters = inspect.signature(called).parameters.values()
    if called in _RESULTS:
        names = [*(one.name for one in parameters), *vars(called)]
        return _fields((name, {}, False) for name in names if not name.startswith("_"))
    return _fields(
        (
            one.name,
            {} if one.kind in (one.KEYWORD_ONLY, one.VAR_KEYWORD) else {"const": position},
            one.default is one.empty and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD),
        )
        for position, one in enumerate(parameters)
    )


def syntax_trees(package):
    folder = Path(find_spec(package).origin).parent
    return [ast.parse(file.read_text(encoding="utf-8")) for file in sorted(folder.rglob("*.py"))]


def possible_codes(trees):
    """The literals that could be raised as codes: all but those only compared or looked up."""
    nodes = [node for tree in trees for node in ast.walk(tree)]
    tests = (node for node in nodes if isinstance(node, ast.Compare))
    read = {id(part) for test in tests for part in ast.walk(test) if isinstance(part, ast.Constant)}
    read |= {id(node.slice) for node in nodes if isinstance(node, ast.Subscript)}
    literals = {text for node in nodes if id(node) not in read and (text := _text(node))}
    if _NOT_APPLICABLE in literals:
        literals |= {text + _NOT_APPLICABLE for text in literals}
    return literals


def raised_codes(trees):
    """The codes of warnings, indications and problems, by where their literals stand."""
    found = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        found.update(filter(None, _codes_at(node)))
    return sorted(filter(_CODE.fullmatch, found))


def _codes_at(node):
    match node:
        case ast.Call(func=ast.Attribute(attr="warn"), args=[code, *_]):
            yield _text(code)
        case ast.Call(func=ast.Attribute(attr="warn_rows"), args=[_, code, *_]):
            yield _text(code)
        case ast.Call(func=ast.Name(id="_failed"), args=[code, *_]):
            yield _text(code)
        case ast.Call(func=ast.Name(id="attempt"), args=[_, field, *_]):
            fields = [field.value] if isinstance(field, ast.Constant) else get_args(YieldMethod)
            yield from (name + _NOT_APPLICABLE for name in fields)
        case ast.keyword(arg="code", value=code):
            yield _text(code)
        case ast.Dict(keys=keys, values=values):
            yield from (_text(v) for k, v in zip(keys, values, strict=True) if _text(k) == "code")
        case ast.Tuple(elts=[first, second, *rest]) if any(
            " " in _text(x) for x in (second, *rest)
        ):
            # A row of a table of warnings: a code among its first two cells, and words after it.
            cells = map(_text, (first, second))
            yield from (cell for cell in cells if "_" in cell and not _NO_CODE.search(cell))


def _text(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _lines(section):
    """JSON with an entry on each line, so that a record can be searched."""
    entries = (
        f"{json.dumps(k)}:{json.dumps(v, separators=(',', ':'))}" for k, v in section.items()
    )
    return "{\n" + ",\n".join(entries) + "\n}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        app = embedded_gateway(GatewaySettings(data_dir=Path(folder)))
        with TestClient(app, base_url="http://127.0.0.1") as client:
            record = surface(client)
    record["codes"] = {name: raised_codes(syntax_trees(name)) for name in PACKAGES}
    print("{" + ",\n".join(f'"{name}":{_lines(part)}' for name, part in record.items()) + "}")
