"""What can be checked of the deployment without starting it."""

import re
import subprocess
import tomllib
from pathlib import Path

import pytest

from softground.jobs.settings import JobSettings
from softground.settings import Settings
from softground_gateway.settings import GatewaySettings
from tests.deploy import compose
from tests.deploy.compose import APPS, DEPLOY, SECRETS
from tests.processes import tool
from tests.support import ROOT


@pytest.fixture(scope="module")
def services():
    return compose.services()


@pytest.mark.parametrize(
    "command",
    [
        "hadolint deploy/Dockerfile",
        "promtool check config deploy/prometheus/prometheus.yml",
        "promtool test rules tests/deploy/alerts_test.yml",
    ],
)
def test_the_tools_accept_the_files(command):
    name, *arguments = command.split()
    done = subprocess.run([tool(name), *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_alert_has_a_test():
    alerts = re.findall(r"alert: (\w+)", (DEPLOY / "prometheus/alerts.yml").read_text())
    tested = re.findall(r"alertname: (\w+)", (ROOT / "tests/deploy/alerts_test.yml").read_text())
    assert set(alerts) == set(tested)


@pytest.mark.parametrize("missing", SECRETS)
def test_no_secret_has_a_default(missing):
    done = compose.run_config({name: value for name, value in SECRETS.items() if name != missing})
    assert done.returncode != 0
    assert "set it in .env" in done.stderr


def test_the_example_lists_every_variable():
    used = re.findall(r"\$\{(\w+)", (ROOT / "docker-compose.yml").read_text())
    listed = re.findall(r"^#?(\w+)=", (ROOT / ".env.example").read_text(), re.MULTILINE)
    assert set(used) == set(listed)


def test_every_setting_that_compose_passes_exists(services):
    known = {
        f"SOFTGROUND_{n.upper()}" for n in GatewaySettings.model_fields | JobSettings.model_fields
    }
    passed = {name for app in APPS for name in services[app]["environment"]}
    assert passed - known == {"PGPASSWORD"}


def test_every_setting_in_the_env_file_reaches_the_apps_that_read_it():
    # The compose file itself decides where the data and the services are, and who checks keys.
    fixed = re.compile(r"data_dir|allow_keyless|api_keys|.*_url")
    readers = {
        "gateway": GatewaySettings.model_fields | JobSettings.model_fields,
        "settling": JobSettings.model_fields.keys() - {"work_memory_bytes"},
        "worker": JobSettings.model_fields.keys() - Settings.model_fields.keys(),
        **dict.fromkeys(APPS[1:4], Settings.model_fields.keys() - {"work_memory_bytes"}),
    }
    read = {
        app: {f"SOFTGROUND_{name.upper()}": "7" for name in names if not fixed.fullmatch(name)}
        for app, names in readers.items()
    }
    services = compose.services(read["gateway"])
    for app, given in read.items():
        assert {name: services[app]["environment"].get(name) for name in given} == given, app


def test_only_the_gateway_is_published_and_it_needs_a_key(services):
    ports = [(name, port) for name, s in services.items() for port in s.get("ports", ())]
    assert [name for name, port in ports if not port.startswith("127.0.0.1:")] == ["gateway"]
    assert {name for name, _ in ports} == {"gateway", "prometheus", "grafana"}
    assert "SOFTGROUND_ALLOW_KEYLESS" not in services["gateway"]["environment"]


def test_every_container_is_watched_restarted_and_bounded(services):
    for name, service in services.items():
        assert service["mem_limit"], name
        if name != "migrate":
            assert service["healthcheck"]["test"], name
            assert service["restart"] == "unless-stopped", name
        for volume in service.get("volumes", ()):
            source, _, mode = volume.split(":")
            assert source == name or (Path(source).exists() and mode == "ro"), volume


def test_prometheus_looks_up_every_app_at_its_port(services):
    [lookup] = compose.prometheus_config()["scrape_configs"][0]["dns_sd_configs"]
    assert set(lookup["names"]) == {n for n, s in services.items() if "build" in s} - {"migrate"}
    for name in lookup["names"]:
        assert re.search(
            rf"--host 0\.0\.0\.0 --(metrics-)?port {lookup['port']}$", services[name]["command"]
        )


def test_images_end_as_a_plain_user_and_use_pinned_versions():
    dockerfile = (DEPLOY / "Dockerfile").read_text()
    assert int(re.findall(r"^USER (\d+)$", dockerfile.rpartition("FROM")[2], re.MULTILINE)[-1]) > 0
    pinned = re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    for image in tomllib.loads((DEPLOY / "images.toml").read_text()).values():
        assert {name.partition("[")[0] for name in image.get("dependencies", ())} <= set(pinned)
