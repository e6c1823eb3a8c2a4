import pytest
from hypothesis import settings

from tests.processes import Processes

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


# These start processes and wait for them. Begun last, they would leave a core idle at the end.
SLOW_FOLDERS = ("deploy", "web", "faults", "system", "cli")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.parent.name not in SLOW_FOLDERS)


@pytest.fixture
def processes(tmp_path):
    with Processes(tmp_path) as started:
        yield started


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    from tests.stack import gateway_client

    with gateway_client(tmp_path_factory.mktemp("data")) as client:
        yield client
