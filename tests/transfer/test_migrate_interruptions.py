import pytest

from edam import errors
from edam.sandbox import Sandbox
from edam.transfer.migrate import to_evernote, to_simplenote
from tests.simplenote.accounts import Evernote, Move, Simplenote
from tests.simplenote.wire import MISHAPS


def interrupt_each_call(kinds, monkeypatch, tmp_path, mishap, dies):
    """A first run and an updating one, each spoiled at its first call, then its second, and so
    on. If it `dies`, no later call gets through either, as when the process is killed."""
    migrate = to_simplenote if kinds[0] is Evernote else to_evernote
    with Sandbox() as sandbox:
        for position in range(100):
            monkeypatch.setenv("EDAM_DATA_DIR", str(tmp_path / str(position)))
            user = sandbox.add_user(f"user{position}")
            move = Move(*(kind(sandbox, user, retries=0 if dies else 2) for kind in kinds))
            source, destination, reached = move.source, move.destination, False
            source.add("Beans", "", ["beds"])
            source.add("Peas", "pick")
            source.link("Beans", "Peas")
            for text in ("shell", "freeze"):
                sandbox.reset_counts()
                sandbox.faults.ignore_ccid = True
                sandbox.faults.inject(mishap, after=position)
                if dies:
                    sandbox.faults.inject("drop-request", after=position, times=None)
                try:
                    migrate(source.client, destination.client)
                except errors.TransportError:
                    assert dies
                reached |= sandbox.calls.total() > position
                sandbox.faults.clear()
                assert source.writes() == []

                source.edit("Peas", text)  # The copy that is in doubt must not count as edited.
                report = move.run()
                assert (report.skipped, report.left_alone) == ([], 0)
                beans, peas = destination.texts()
                assert (beans.count("Peas"), peas) == (1, f"Peas\n{text}")
                assert destination.id("Peas") in destination.content("Beans")
                source.edit("Peas", f"{text} them")
            if not reached:
                return position
    raise AssertionError("the runs never got to their end")


CASES = [
    (kinds, mishap, dies)
    for kinds in ((Evernote, Simplenote), (Simplenote, Evernote))
    for mishap in MISHAPS
    for dies in (True, False)
]
QUICK = ((Simplenote, Evernote), "drop-reply", True)


@pytest.mark.parametrize(
    ("kinds", "mishap", "dies"),
    [pytest.param(*case, marks=[] if case == QUICK else pytest.mark.slow) for case in CASES],
)
def test_an_interruption_at_any_call_loses_and_doubles_nothing(
    kinds, monkeypatch, tmp_path, mishap, dies
):
    assert interrupt_each_call(kinds, monkeypatch, tmp_path, mishap, dies) >= 7
