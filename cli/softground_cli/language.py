"""The language that the command prints in.

The catalogues and their reader come with the gateway. An image without it prints English.
"""

import argparse
from collections.abc import Sequence
from contextvars import ContextVar
from importlib.util import find_spec
from typing import Any

_chosen = ContextVar("lang", default="en")


def choose_from(arguments: Sequence[str]) -> None:
    """Take `--lang` before the command line is parsed, so that its faults are translated too."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--lang", nargs="?")
    _chosen.set("ja" if parser.parse_known_args(arguments)[0].lang == "ja" else "en")


def chosen() -> str:
    return _chosen.get()


def translated(message: str) -> str:
    """A `Message` in the chosen language. Plain text, such as a server's answer, stays as it is."""
    if chosen() == "en" or not find_spec("softground_gateway"):
        return message
    from softground_gateway.language.translation import translate

    return translate(message, chosen())


def say(text: str, /, **values: Any) -> str:
    """A heading or a line of output in the chosen language. `text` must be a literal."""
    if chosen() == "en" or not find_spec("softground_gateway"):
        return text.format_map(values)
    from softground_gateway.language import translation

    return translation.say(chosen(), text, **values)
