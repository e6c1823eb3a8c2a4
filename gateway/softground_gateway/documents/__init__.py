"""Answers as plots, spreadsheets, drawings, models and reports.

Importing this package is cheap: the drawing libraries load only in the renderer processes.
"""

from softground_gateway.documents.negotiation import DocumentRequest, check_workbook_size, negotiate
from softground_gateway.documents.openapi import describe
from softground_gateway.documents.registry import exported_route, spec_of
from softground_gateway.documents.rendering.response import close, render
from softground_gateway.documents.spec import MEDIA_TYPES

__all__ = [
    "MEDIA_TYPES",
    "DocumentRequest",
    "check_workbook_size",
    "close",
    "describe",
    "exported_route",
    "negotiate",
    "render",
    "spec_of",
]
