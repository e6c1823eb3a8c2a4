"""The shared cases of files that were once misread or refused, against a real server."""

from tests.stack import run_acceptance
from tests.support import shared


def test_the_file_cases_pass(processes, tmp_path):
    shared("cases/files.json")
    server = processes.softground("serve", "--data-dir", tmp_path / "data").wait_until_ready()
    run_acceptance(server.url, "files.json")
