import importlib
import inspect
import json
import re
import subprocess
import sys

import pytest
from thrift.Thrift import TType

from edam import limits, types
from edam_thrift import stores
from edam_thrift.limits import constants
from tests.shared import ROOT, SHARED, needs_shared

PACKAGES = {"Limits": "limits", "Types": "type", "UserStore": "userstore", "NoteStore": "notestore"}
SCALARS = {
    TType.BOOL: "bool",
    TType.I16: "i16",
    TType.I32: "i32",
    TType.I64: "i64",
    TType.DOUBLE: "double",
}


@pytest.fixture(scope="module")
def wire():
    return json.loads((SHARED / "edam" / "wire.json").read_text(encoding="utf-8"))


def spelled(kind, detail):
    if kind == TType.STRING:
        return "binary" if detail == "BINARY" else "string"
    if kind == TType.STRUCT:
        return detail[0].__name__
    if kind == TType.MAP:
        return f"map<{spelled(*detail[:2])},{spelled(*detail[2:4])}>"
    if kind in (TType.LIST, TType.SET):
        return f"{'list' if kind == TType.LIST else 'set'}<{spelled(*detail[:2])}>"
    return SCALARS[kind]


def ours(struct):
    return {(f[0], f[2], spelled(f[1], f[3]), f[4]) for f in struct.thrift_spec if f}


def theirs(fields):
    return {(f["id"], f["name"], f["type"], f.get("default")) for f in fields}


@needs_shared
def test_every_struct_enum_and_constant_is_as_on_the_wire(wire):
    for name, struct in wire["structs"].items():
        assert ours(getattr(types, name)) == theirs(struct["fields"]), name
    for name, enum in wire["enums"].items():
        assert enum["values"] == getattr(types, name)._NAMES_TO_VALUES
    for name, constant in wire["constants"].items():
        module = importlib.import_module(f"edam_thrift.{PACKAGES[constant['file']]}.constants")
        value = constant["value"]
        assert getattr(module, name) == (set(value) if isinstance(value, list) else value), name


@needs_shared
def test_all_102_procedures_are_as_on_the_wire_and_take_no_token(wire):
    assert sum(map(len, wire["services"].values())) == 102
    for service, procedures in wire["services"].items():
        module = importlib.import_module(f"edam_thrift.{PACKAGES[service]}.{service}")
        for name, procedure in procedures.items():
            result = [{"id": 0, "name": "success", "type": procedure["returns"]}]
            result = procedure["throws"] + (result if procedure["returns"] != "void" else [])
            assert ours(getattr(module, f"{name}_args")) == theirs(procedure["args"]), name
            assert ours(getattr(module, f"{name}_result")) == theirs(result), name

            method = getattr(getattr(stores, service), name)
            arguments = [a["name"] for a in procedure["args"] if a["name"] != "authenticationToken"]
            assert list(inspect.signature(method).parameters) == ["self", *arguments]
            assert ("Legacy" in method.__doc__) == ("last" in procedure)


def test_every_pattern_of_the_idl_can_be_matched():
    patterns = [value for name, value in vars(constants).items() if name.endswith("_REGEX")]
    assert len(patterns) > 20
    assert not any(limits.matches(pattern, "\x00") for pattern in patterns)


@pytest.mark.parametrize(
    ("title", "valid"),
    [("Tea", True), ("茶 🍵", True), ("x" * 255, True), ("x" * 256, False), ("", False)]
    + [(bad, False) for bad in (" Tea", "Tea\xa0", "Tea\n", "T\u2028ea", "T\x85ea")],
)
def test_titles_follow_the_idls_unicode_classes(title, valid):
    assert limits.matches(constants.EDAM_NOTE_TITLE_REGEX, title) == valid


def test_structs_print_no_secret_and_no_body():
    result = types.AuthenticationResult(1, "S=s1:U=1:H=secret", 2)
    login = types.AuthenticationParameters("me", "secret", "secret", "key", "secret")
    assert "secret" not in repr([result, login]).replace("consumerSecret", "")
    assert repr(types.Data(body=bytes(1000))) == "Data(body=<1000 bytes>)"


@pytest.mark.slow
def test_mypy_catches_a_wrong_argument_and_a_misspelt_field(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import edam\n"
        "from edam.types import Note\n"
        "client = edam.Client('token')\n"
        "title: str = client.note_store.getNote('guid', withContent=True).title\n"
        "client.note_store.getNote(7)\n"
        "Note().titel\n"
        "client.create_note('Title', markdwn='')\n"
    )
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(script)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert re.findall(r":(\d+): error:", output) == ["5", "6", "7"]
