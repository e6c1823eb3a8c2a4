"""Tables of many rows, worked through a part at a time.

A table route answers each row by itself. So the gateway sends its service a few thousand rows at
a time and joins the answers in a temporary file: memory does not grow with the table, other
callers have their turn between parts, and the work stops if the caller hangs up.
"""

from softground_gateway.long_tables.answering import DOCUMENT, answer_in_parts
from softground_gateway.long_tables.parts import cost_bytes, long_table

__all__ = ["DOCUMENT", "answer_in_parts", "cost_bytes", "long_table"]
