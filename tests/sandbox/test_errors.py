"""Every error that the IDL documents."""

import json
from fnmatch import fnmatchcase

import pytest

from tests.sandbox.bad_calls import BAD, DENIED, SECOND, TABLE, WRONG
from tests.sandbox.calls import good_calls
from tests.sandbox.world import outcome
from tests.shared import ROOT, SHARED, needs_shared

NOT_MODELLED = {
    f"{WRONG} businessOnly",
    "User AUTH_EXPIRED password",
    "User BUSINESS_SECURITY_LOGIN_REQUIRED sso",
    "NotFound Workspace.guid",
    f"{DENIED} Note.attributes",
    "System TAKEN_DOWN PublicNotebook",
    "System TAKEN_DOWN Note",
    "System TAKEN_DOWN Country",
}
NO_SUCH_ARGUMENT = {
    ("findNoteOffset", f"{BAD} offset"),
    ("findNoteOffset", f"{BAD} maxNotes"),
    ("findNoteCounts", f"{BAD} NoteFilter.notebookGuids"),
}


@pytest.mark.parametrize(("names", "error", "how"), TABLE, ids=[row[1] for row in TABLE])
def test_a_bad_call_gets_the_documented_error_and_changes_nothing(world, names, error, how):
    for name in names.split():
        changes = dict(how)
        changes |= changes.pop("after", lambda _: None)(world) or {}
        by = changes.pop("by", "half_way" if name == SECOND else "owner")
        who = world.homes["member"] if by == "employee" else getattr(world, by)
        arguments = good_calls(world, getattr(world, changes.pop("on", "private")))[name]
        for key, value in changes.items():
            if key.startswith("."):
                setattr(next(iter(arguments.values())), key[1:], value)
            else:
                arguments[key] = value
        before = world.state.db.rows("SELECT usn FROM spaces")
        assert fnmatchcase(outcome(getattr(who, name), **arguments), error), name
        assert world.state.db.rows("SELECT usn FROM spaces") == before
        world.reset()


@needs_shared
def test_the_table_covers_every_documented_error(world):
    services = json.loads((SHARED / "edam" / "wire.json").read_bytes())["services"]
    answered = good_calls(world, world.public)
    provoked = [(name, error) for names, error, _ in TABLE for name in names.split()]

    def is_provoked(name, error):
        # Parentheses stand for the caller's own text.
        pattern = error.partition("(")[0] + "*" * ("(" in error or error.endswith("UNAVAILABLE"))
        return any(name == other and fnmatchcase(given, pattern) for other, given in provoked)

    left = {
        (name, error)
        for service in services.values()
        for name, procedure in service.items()
        for error in procedure.get("errors", ())
        if name in answered and not is_provoked(name, error)
    }
    assert left >= NO_SUCH_ARGUMENT
    assert {error for _, error in left - NO_SUCH_ARGUMENT} == NOT_MODELLED


@pytest.mark.parametrize("error", sorted(NOT_MODELLED))
def test_the_docs_name_each_error_that_only_an_injection_gives(error):
    page = (ROOT / "docs" / "sandbox.md").read_text(encoding="utf-8")
    *_, code, parameter = error.replace("NotFound", "EDAMNotFoundException").split()
    assert any(f"`{code}`" in line and f"`{parameter}`" in line for line in page.splitlines())
