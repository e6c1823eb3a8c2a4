"""Softground uses only what dbos publishes, so that a new release of dbos does not break it."""

import ast
import re

import dbos
import pytest

from tests.support import ROOT

SOURCES = [
    path
    for folder in ("core", "gateway", "cli", "services")
    for path in (ROOT / folder).rglob("*.py")
]
DBOS_TABLES = re.compile(r"workflow_status|operation_outputs|workflow_events|\bdbos\.workflow")


def private_uses(source):
    """Private modules, names and tables of dbos. A file that imports dbos may reach into no other
    object's underscored names either, since there is no telling which objects are dbos's."""
    nodes = list(ast.walk(ast.parse(source)))
    imported = [a.name for n in nodes if isinstance(n, ast.Import) for a in n.names] + [
        f"{n.module}.{a.name}" for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names
    ]
    of_dbos = [name for name in imported if name.split(".")[0] == "dbos"]
    found = [
        name
        for name in of_dbos
        if "._" in name or (name != "dbos" and name.split(".")[1] not in dbos.__all__)
    ]
    own = {n.attr for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)}
    own |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    for node in nodes:
        if isinstance(node, ast.Attribute) and of_dbos and re.match(r"_[a-z]", node.attr):
            found += [] if node.attr in own else [node.attr]
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            found += DBOS_TABLES.findall(node.value)
    return found


def test_no_source_file_uses_a_private_name_or_a_table_of_dbos():
    uses = {path.name: private_uses(path.read_text(encoding="utf-8")) for path in SOURCES}
    assert "runtime.py" in uses
    assert {name: found for name, found in uses.items() if found} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from dbos._core import execute_dequeued_workflow",
        "import dbos._sys_db",
        "from dbos import _error",
        "from dbos import DBOS\nDBOS()._sys_db.start_queued_workflows()",
        "query = 'SELECT * FROM workflow_status'",
    ],
)
def test_the_check_notices(source):
    assert private_uses(source)
