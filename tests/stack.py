"""The whole stack inside the test's process."""

import subprocess
import sys

from fastapi.testclient import TestClient

from softground_cli.stack import embedded_gateway
from softground_gateway.settings import GatewaySettings
from tests.support import shared


def gateway_client(data_dir, **settings):
    """Use it in a `with` block, which runs the apps' start-up."""
    app = embedded_gateway(GatewaySettings(data_dir=data_dir, **settings))
    return TestClient(app, base_url="http://127.0.0.1")


def request_examples(document):
    """The JSON example of each POST route that takes JSON, by path."""
    examples = {}
    for path, operations in document["paths"].items():
        content = operations.get("post", {}).get("requestBody", {}).get("content", {})
        if schema := content.get("application/json", {}).get("schema"):
            name = schema["$ref"].rpartition("/")[2]
            examples[path] = document["components"]["schemas"][name]["examples"][0]
    return examples


def request_example(client, path):
    return request_examples(client.get("/openapi.json").json())[path]


def run_acceptance(url, *cases):
    """The acceptance cases, or those in the named files of `cases/`."""
    files = [shared(f"cases/{name}") for name in cases]
    done = subprocess.run(
        [sys.executable, shared("acceptance/run"), url, *files],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
