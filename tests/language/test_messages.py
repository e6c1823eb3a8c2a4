"""Messages keep their templates through models, JSON and copies, and translate from them."""

import copy
import pickle

import numpy as np
import orjson

from softground.messages import Message, message_in, with_templates
from softground.notes import Notes
from softground.schema import Answer
from softground_gateway.language.translation import translate, translate_document

NESTED = Message("{pointer}: {detail}", pointer="/a", detail=Message("This field is required."))


def test_a_message_is_its_english_sentence():
    message = Message("{x:.1f} of {names} or {names: and }", x=np.float32(2.5), names=["a", "{b}"])
    assert message == "2.5 of a, {b} or a and {b}"
    assert orjson.loads(orjson.dumps(message.template))["values"] == {
        "x": 2.5,
        "names": ["a", "{b}"],
    }


def test_a_template_survives_an_answer_sent_and_read_again():
    notes = Notes()
    notes.warn("odd", NESTED, severity="critical")
    notes.assume("a", 1, NESTED)
    received = Answer.model_validate_json(Answer(**notes.fields()).model_dump_json())
    again = Notes()
    again.adopt(received.warnings, received.assumptions)
    assert again.warnings[0].severity == "critical"
    assert translate(again.warnings[0].message, "ja") == "/a：この項目は必須です。"
    assert translate(again.assumptions[0].reason, "ja") == "/a：この項目は必須です。"


def test_a_template_survives_copies_and_plain_dicts():
    carried = orjson.loads(orjson.dumps(with_templates({"errors": [{"detail": NESTED}]})))
    copies = (
        copy.deepcopy(NESTED),
        pickle.loads(pickle.dumps(NESTED)),
        message_in(carried["errors"][0], "detail"),
    )
    assert [(one, one.template) for one in copies] == [(NESTED, NESTED.template)] * 3


def test_what_is_said_twice_is_kept_once():
    notes = Notes()
    for pointer in ("/a", "/a", "/b"):
        notes.warn("odd", NESTED, pointer)
    assert [warning.pointer for warning in notes.warnings] == ["/a", "/b"]


def test_a_template_that_no_catalogue_has_is_not_used_as_a_format():
    template = {"text": "{x.__class__} {x:>999999999}", "values": {"x": 1}}
    document = {"message": "As stored.", "message_template": template}
    translate_document(document, "ja")
    assert document["message"] == "As stored."


def test_users_text_is_not_translated():
    document = {"name": "This field is required.", "request": with_templates({"detail": NESTED})}
    before = copy.deepcopy(document)
    translate_document(document, "ja")
    assert document == before
