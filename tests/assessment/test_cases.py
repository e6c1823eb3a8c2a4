"""The shared cases of the ground model."""

from tests.stack import run_acceptance
from tests.support import shared


def test_the_cases_of_the_ground_model_pass(processes, tmp_path):
    shared("cases/ground.json")
    server = processes.softground("serve", "--data-dir", tmp_path / "data").wait_until_ready()
    run_acceptance(server.url, "ground.json")
