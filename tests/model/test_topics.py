from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner import InputError
from planner.model.topics import Address, level


@given(st.text("ab /+#%2F*>\t貨"))
def test_any_name_stays_one_level_of_a_topic(name):
    assert unquote(level(name)) == name
    assert not set(level(name)) & set(" /+#*>\t")


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("mqtt://hub:1", ("hub", 1)),
        ("hub", ("hub", 1883)),
        ("9", ("127.0.0.1", 9)),
        (":9", ("127.0.0.1", 9)),
        ("[::1]:9", ("::1", 9)),
    ],
)
def test_addresses(text, address):
    assert Address.parse(text, "mqtt", 1883) == address


@pytest.mark.parametrize(
    "text", ["http://hub", "mqtt://hub:port", "mqtt://hub:70000", "mqtt://", "mqtt://me:secret@hub"]
)
def test_bad_addresses(text):
    with pytest.raises(InputError, match="mqtt://HOST:PORT") as refusal:
        Address.parse(text, "mqtt", 1883)
    assert "secret" not in str(refusal.value)
