"""The backups that docs/deployment.md describes, taken while a job runs."""

import random
import re
import sqlite3
import subprocess
from contextlib import closing

import pytest

from softground.jobs.settings import JobSettings
from tests.jobs.support import api, ended, postgres_only, submit
from tests.processes import eventually, tool
from tests.support import ROOT, ok


def as_documented(program, url):
    """The program with the options that the manual gives it, for this database."""
    manual = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    [options] = re.findall(rf"{program} -U softground (.*?) (?:--dbname )?softground [<>]", manual)
    return [tool(program), *options.split(), "--dbname", url]


def restored_copy(request, settings, folder):
    folder.mkdir()
    if not settings.database_url:
        with closing(sqlite3.connect(settings.data_dir / "jobs.sqlite")) as live:
            live.execute("VACUUM INTO ?", [str(folder / "jobs.sqlite")])
        return JobSettings(data_dir=folder)
    dump = as_documented("pg_dump", settings.database_url.get_secret_value())
    url = request.getfixturevalue("postgres").new_database()
    restore = as_documented("pg_restore", url)
    subprocess.run(restore, input=subprocess.check_output(dump), check=True)
    return JobSettings(database_url=url)


def test_a_restored_backup_has_its_results_and_finishes_its_jobs(request, settings, gate, tmp_path):
    with api(settings, embedded=True) as client:
        finished = submit(client, "square", number=3)
        before = ended(client, finished)
        running = submit(client, "recipe", number=3, gate=gate)
        eventually(lambda: len(ok(client.get(running))["steps"]) == 2)
        copy = restored_copy(request, settings, tmp_path / "copy")
        gate.touch()
    with api(copy, embedded=True, worker_timeout_s=1) as client:
        assert ok(client.get(finished)) == before
        assert ended(client, running)["result"]["values"] == [7]


@postgres_only
@pytest.mark.parametrize("kept", [0.5, 0.9])
def test_restoring_a_truncated_dump_changes_nothing(settings, kept):
    url, chance = settings.database_url.get_secret_value(), random.Random(1)
    with api(settings) as client:
        # Large enough that each cut falls in the data, after the tables have been dropped.
        jobs = [submit(client, "square", trace=chance.randbytes(50_000).hex()) for _ in range(5)]
        before = [ok(client.get(job)) for job in jobs]
    dump = subprocess.check_output(as_documented("pg_dump", url))
    cut = dump[: int(len(dump) * kept)]
    assert subprocess.run(as_documented("pg_restore", url), input=cut).returncode != 0
    with api(settings) as client:
        assert [ok(client.get(job)) for job in jobs] == before
