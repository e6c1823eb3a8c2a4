"""Answers as plots, spreadsheets, drawings, models and reports.

Importing this package is cheap: the drawing libraries load only in the renderer processes.
"""

from softground_gateway.documents.negotiation import Wanted, negotiate
from softground_gateway.documents.offers import MEDIA_TYPES, Offer, offered
from softground_gateway.documents.openapi import describe
from softground_gateway.documents.rendering.response import close, render

__all__ = ["MEDIA_TYPES", "Offer", "Wanted", "close", "describe", "negotiate", "offered", "render"]
