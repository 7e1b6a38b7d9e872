"""USNs and sync chunks."""

from concurrent.futures import ThreadPoolExecutor

from hypothesis import given, settings
from hypothesis import strategies as st

from edam import types as t
from tests.sandbox.world import attachment, outcome

LISTS = ("notes", "notebooks", "tags", "searches", "resources", "linkedNotebooks")
EXPUNGED = [name for name in t.SyncChunk.__slots__ if name.startswith("expunged")]


def walk(fetch, after=0):
    """The objects as (USN, GUID), and the expunged GUIDs."""
    objects, expunged = [], []
    while (chunk := fetch(after)).chunkHighUSN is not None:
        items = [item for name in LISTS for item in getattr(chunk, name) or ()]
        assert all(after < item.updateSequenceNum <= chunk.chunkHighUSN for item in items)
        assert after < chunk.chunkHighUSN <= chunk.updateCount
        objects += sorted((item.updateSequenceNum, item.guid) for item in items)
        expunged += [guid for name in EXPUNGED for guid in getattr(chunk, name) or ()]
        after = chunk.chunkHighUSN
    assert after == chunk.updateCount
    return objects, expunged


def listed(who):
    """The same objects, found without sync chunks."""
    notes = [
        note
        for inactive in (False, True)
        for note in who.findNotes(t.NoteFilter(inactive=inactive), 0, 50).notes
    ]
    items = [*notes, *(each for note in notes for each in note.resources or ())]
    items += who.listNotebooks() + who.listTags()
    if outcome(who.listSearches) == "ok":
        items += who.listSearches() + who.listLinkedNotebooks()
    return sorted((item.updateSequenceNum, item.guid) for item in items)


STEPS = {
    "create": lambda w, note, book: w.note(notebookGuid=book, resources=[attachment()]),
    "move": lambda w, note, book: w.updateNote(t.Note(note, "a", notebookGuid=book)),
    "tag": lambda w, note, book: w.updateNote(t.Note(note, "a", tagNames=[book])),
    "trash": lambda w, note, book: w.deleteNote(note),
    "expunge": lambda w, note, book: w.expungeNote(note),
    "rename": lambda w, note, book: w.updateNotebook(t.Notebook(book, book)),
}


@settings(max_examples=20)
@given(
    steps=st.lists(
        st.tuples(st.sampled_from(list(STEPS)), st.booleans(), st.booleans()), max_size=8
    ),
    size=st.integers(1, 12) | st.integers(1, 2**31 - 1),
)
def test_paging_at_any_size_gives_each_object_once(furnished, steps, size):
    world, places = furnished, (furnished.private, furnished.shared)
    world.reset()
    start, held = world.owner.getSyncState().updateCount, {guid for _, guid in listed(world.reader)}
    for step, note, notebook in steps:
        outcome(STEPS[step], world.owner, places[note].note, places[notebook].notebook)

    for who in (world.owner, world.reader):
        objects, expunged = walk(lambda after, who=who: who.getSyncChunk(after, size, False))
        assert objects == listed(who)
        assert set(expunged).isdisjoint(guid for _, guid in objects)
    _, expunged = walk(lambda after: world.reader.getSyncChunk(after, size, False), start)
    lost = held - {guid for _, guid in objects}
    assert (world.shared.note in lost) == (world.shared.note in expunged)


def test_usns_stay_unique_and_rising_with_sixteen_clients(world):
    clients = [world.sandbox.client("neighbour") for _ in range(16)]

    def write(number):
        store, usns = clients[number].note_store, []
        for turn in range(3):
            note = store.createNote(t.Note(title="a", content="<en-note/>", tagNames=["same"]))
            usns.append(note.updateSequenceNum)
            usns.append(store.createTag(t.Tag(name=f"{number} {turn}")).updateSequenceNum)
            usns.append(store.deleteNote(note.guid))
        return usns

    with ThreadPoolExecutor(16) as pool:
        sequences = list(pool.map(write, range(16)))
    assert all(usns == sorted(usns) for usns in sequences)
    # The first notebook took 1, and the tag that all the notes bear took 2.
    assert sorted(usn for usns in sequences for usn in usns) == list(range(3, 3 + 16 * 9))
    assert world.neighbour.getSyncState().updateCount == 2 + 16 * 9


def test_a_filter_chooses_the_kinds_of_both_objects_and_expunges(world):
    world.owner.expungeNote(world.private.note)
    world.owner.expungeTag(world.private.tag)
    wanted = t.SyncChunkFilter(includeTags=True, includeExpunged=True)
    chunk = world.owner.getFilteredSyncChunk(0, 256, wanted)
    assert (chunk.notes, chunk.expungedNotes, chunk.expungedTags) == (
        None,
        None,
        [world.private.tag],
    )
    assert chunk.chunkHighUSN == chunk.updateCount
    chunk = world.owner.getSyncChunk(0, 256, True)
    assert (chunk.expungedNotes, chunk.resources) == (None, None)


def test_a_filter_chooses_notebooks_classes_and_parts_of_notes(world):
    def notes(**values):
        wanted = t.SyncChunkFilter(includeNotes=True, **values)
        return world.owner.getFilteredSyncChunk(0, 256, wanted).notes

    world.owner.note("Classed", attributes=t.NoteAttributes(contentClass="app.list"))
    assert [note.title for note in notes(requireNoteContentClass="app.*")] == ["Classed"]
    assert notes(requireNoteContentClass="app") is None
    shared = {"notebookGuids": {world.shared.notebook}}
    assert [(note.resources, note.attributes) for note in notes(**shared)] == [(None, None)] * 2
    full = notes(**shared, includeNoteAttributes=True, includeNoteApplicationDataFullMap=True)
    assert full[0].attributes.applicationData == t.LazyMap(fullMap={"app": "shared"})
    assert outcome(notes, **shared, includeExpunged=True).startswith("User DATA_CONFLICT")


def test_a_linked_chunk_brings_an_old_tag_along_with_its_note(world):
    cursor = world.owner.getSyncState().updateCount
    world.owner.updateNote(t.Note(world.shared.note, "a", tagGuids=[world.public.tag]))
    guest = world.homes["reader"].at("s1")
    chunk = guest.getLinkedNotebookSyncChunk(world.links["reader"], cursor, 9, False)
    assert [tag.name for tag in chunk.tags] == ["public"]


def test_requiring_a_full_sync_forgets_what_was_expunged(world):
    world.owner.expungeNote(world.private.note)
    before = world.owner.getSyncState()
    world.sandbox.require_full_sync()
    assert world.owner.getSyncState().fullSyncBefore > before.currentTime
    assert world.owner.getSyncChunk(0, 256, False).expungedNotes is None
