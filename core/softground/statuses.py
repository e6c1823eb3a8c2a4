"""The titles of HTTP statuses, as messages."""

from http import HTTPStatus

from softground.messages import Message

_TITLES = {
    400: Message("Bad Request"),
    401: Message("Unauthorized"),
    403: Message("Forbidden"),
    404: Message("Not Found"),
    405: Message("Method Not Allowed"),
    406: Message("Not Acceptable"),
    408: Message("Request Timeout"),
    409: Message("Conflict"),
    410: Message("Gone"),
    413: Message("Request Entity Too Large"),
    415: Message("Unsupported Media Type"),
    422: Message("Unprocessable Entity"),
    429: Message("Too Many Requests"),
    500: Message("Internal Server Error"),
    502: Message("Bad Gateway"),
    503: Message("Service Unavailable"),
    504: Message("Gateway Timeout"),
    507: Message("Insufficient Storage"),
}


def status_title(status: int) -> Message:
    """The status's standard phrase, which is a problem's `title`."""
    title = _TITLES.get(status) or Message("Error {status}", status=status)
    return title.worded(HTTPStatus(status).phrase)
