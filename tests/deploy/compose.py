"""The compose file as Compose itself reads it."""

import os
import subprocess

import yaml

from tests.processes import tool
from tests.support import ROOT

DEPLOY = ROOT / "deploy"
APPS = ("gateway", "consistency", "estimation", "consolidation", "settling", "worker")
KEY = "a-key-for-tests-only"
SECRETS = {
    "SOFTGROUND_API_KEYS": f"tester:{KEY}",
    "POSTGRES_PASSWORD": "for tests: @/%#?",
    "GRAFANA_ADMIN_PASSWORD": "for-tests",
}


def run_config(secrets):
    """`docker-compose config` with `.env.example` as it stands, and these secrets."""
    command = [tool("docker-compose"), "--env-file=.env.example", "--profile=grafana", "config"]
    env = {"PATH": os.environ["PATH"], **secrets}
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)


def services(settings=None):
    done = run_config(SECRETS | (settings or {}))
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


def prometheus_config():
    return yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text())
