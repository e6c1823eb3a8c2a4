"""How much one request may make the readers do. The body's own limit is a setting."""

from softground.errors import ProblemError
from softground.messages import Message
from softground_gateway.ground.boreholes import MOST_ROWS

FILES = 2_000
JSON_PART_BYTES = 8 * 2**20
FILE_BYTES = 64 * 2**20
UNPACKED_BYTES = 256 * 2**20
ZIP_MEMBERS = 20_000
ZIP_DEPTH = 3
ROWS = MOST_ROWS
COLUMNS = 1_000
CELLS = 10_000_000
TABLES = 2_000
RUNS = 1_000
BOREHOLES = 20_000
STAGES = 1_000
REPEATS = 1_000
XML_DEPTH = 32
XML_ELEMENTS = 500_000
CPU_SECONDS = 60
WORKBOOK_MEMORY_BYTES = 2**30
WORKBOOK_SECONDS = 60


def exceeded(file: str, what: Message, limit: int) -> ProblemError:
    """The 413 for a file that has more than `limit` of `what`."""
    detail = Message(
        "{file}: over the limit of {limit:,} {what}. Split it, or leave out what is not data.",
        file=file,
        limit=limit,
        what=what,
    )
    errors = [{"pointer": "/file", "detail": detail, "file": file}]
    return ProblemError(413, detail, code="file_too_large", errors=errors)
