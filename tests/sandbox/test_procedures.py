"""Which procedures are answered, and that no argument makes one crash."""

import re

import pytest
from thrift.Thrift import TType

from tests.sandbox.calls import good_calls
from tests.sandbox.world import PROCEDURES, outcome, parameters
from tests.shared import ROOT, SHARED, needs_shared

CALLERS = {
    "refreshAuthentication": "session",
    "completeTwoFactorAuthentication": "half_way",
    "listAccessibleBusinessNotebooks": "member",
    "getSharedNotebookByAuth": "reader",
}


def documented():
    """The procedures in each row of the page's table."""
    page = (ROOT / "docs" / "sandbox.md").read_text(encoding="utf-8")
    table = page.partition("## Procedures")[2].strip().partition("\n\n")[0]
    rows = re.findall(r"^\| (.+?) \| (`.+) \|$", table, re.MULTILINE)
    return {group: re.findall(r"`(\w+)`", names) for group, names in rows}


def test_every_answered_procedure_succeeds(world):
    outcomes = {}
    for name, arguments in good_calls(world, world.public).items():
        who = getattr(world, CALLERS.get(name, "owner"))
        who = world.homes["member"] if name == "authenticateToBusiness" else who
        outcomes[name] = outcome(getattr(who, name), **arguments)
        world.reset()
    assert outcomes == dict.fromkeys(outcomes, "ok")


def test_exactly_the_procedures_that_the_docs_call_unsupported_are(world):
    groups = documented()
    unsupported = {
        name
        for name in PROCEDURES
        if outcome(getattr(world.nobody, name)) == f"User UNSUPPORTED_OPERATION {name}"
    }
    assert sorted(name for names in groups.values() for name in names) == sorted(PROCEDURES)
    assert unsupported == set(groups["Unsupported"])
    assert unsupported == PROCEDURES.keys() - good_calls(world, world.public).keys()


@needs_shared
def test_all_the_procedures_of_the_specification_are_answered(world):
    text = (SHARED / "specs" / "evernote-api-overview.txt").read_text(encoding="utf-8")
    listed = PROCEDURES.keys() & set(text.splitlines())
    assert len(listed) == 72
    assert listed <= good_calls(world, world.public).keys()


def odd(kind, detail, text, number, depth):
    """A value of a Thrift type, in which every text and number is the one given."""
    if kind == TType.STRUCT:
        fields = [field for field in detail[1] if field] if depth else []
        return detail[0](**{f[2]: odd(f[1], f[3], text, number, depth - 1) for f in fields})
    if kind in (TType.LIST, TType.SET):
        return [odd(detail[0], detail[1], text, number, depth)]
    if kind == TType.MAP:
        return {odd(*detail[:2], text, number, 0): odd(*detail[2:4], text, number, 0)}
    return {TType.STRING: text, TType.BOOL: number > 0}.get(kind, number)


@pytest.mark.parametrize(
    ("text", "number"), [("", 0), ("\0'\"%", -1), pytest.param("word", 99, marks=pytest.mark.slow)]
)
def test_odd_values_in_any_one_argument_or_field_never_crash_a_procedure(world, text, number):
    refused = 0
    for name, arguments in good_calls(world, world.public).items():
        call = getattr(getattr(world, CALLERS.get(name, "owner")), name)
        spec = [field for field in getattr(PROCEDURES[name], f"{name}_args").thrift_spec if field]
        for _, kind, parameter, detail, _ in (f for f in spec if f[2] in parameters(name)):
            values = [odd(kind, detail, text, number, 0), *[None] * (not text)]
            for field in filter(None, detail[1] if kind == TType.STRUCT else ()):
                values.append(arguments[parameter].__copy__())
                setattr(values[-1], field[2], odd(field[1], field[3], text, number, bool(text)))
            for value in values:  # `outcome` fails on a crash.
                refused += outcome(call, **arguments | {parameter: value}) != "ok"
                world.reset()
    assert refused > 50
