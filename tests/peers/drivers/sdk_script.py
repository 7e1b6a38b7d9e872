"""A script for the official Python SDK that logs in by OAuth and calls most of the API.

It prints what it saw, and with its imports changed to edam.compat it must print the same.
"""

import hashlib
import os
from urllib.parse import parse_qsl, urlsplit

import evernote.edam.error.ttypes as Errors
import evernote.edam.notestore.NoteStore as NoteStore
import evernote.edam.type.ttypes as Types
import evernote.edam.userstore.constants as UserStoreConstants
from evernote.api.client import EvernoteClient
from evernote.edam.limits.constants import EDAM_NOTE_TITLE_LEN_MAX
from evernote.edam.notestore.ttypes import NoteFilter, NotesMetadataResultSpec
from evernote.edam.userstore import UserStore
from thrift.protocol import TBinaryProtocol
from thrift.transport import THttpClient

HOST, KEY, SECRET = (os.environ[name] for name in ("SANDBOX_HOST", "KEY", "SECRET"))
PICTURE = bytes(range(256)) * 40
DIGEST = hashlib.md5(PICTURE)


def enml(body):
    doctype = '<!DOCTYPE en-note SYSTEM "http://xml.evernote.com/pub/enml2.dtd">'
    return f'<?xml version="1.0" encoding="UTF-8"?>{doctype}<en-note>{body}</en-note>'


def refusal(procedure, *arguments):
    try:
        procedure(*arguments)
    except Errors.EDAMUserException as error:
        return Errors.EDAMErrorCode._VALUES_TO_NAMES[error.errorCode], error.parameter
    except Errors.EDAMNotFoundException as error:
        return "NOT_FOUND", error.identifier
    except Errors.EDAMSystemException as error:
        return Errors.EDAMErrorCode._VALUES_TO_NAMES[error.errorCode], error.rateLimitDuration
    raise AssertionError("The call was not refused.")


def see(what, found, expected):
    assert found == expected, f"{what}: {found!r} is not {expected!r}"
    print(what, ascii(found))


def log_in():
    client = EvernoteClient(consumer_key=KEY, consumer_secret=SECRET, service_host=HOST)
    request = client.get_request_token("http://127.0.0.1/callback?from=a+script")
    print(client.get_authorize_url(request), flush=True)
    verifier = dict(parse_qsl(urlsplit(input()).query))["oauth_verifier"]
    reply = client.get_access_token_dict(
        request["oauth_token"], request["oauth_token_secret"], verifier
    )
    print(sorted(request), sorted(reply))
    see("address", reply["edam_noteStoreUrl"].split(HOST), ["https://", "/shard/s1/notestore"])
    return client


def users(client):
    store = client.get_user_store()
    version = UserStoreConstants.EDAM_VERSION_MAJOR, UserStoreConstants.EDAM_VERSION_MINOR
    see("version", store.checkVersion("a script", *version), True)
    see("user", store.getUser().username, "sandbox")
    see("shard", store.getPublicUserInfo("owner").shardId, "s2")
    see("bootstrap", len(store.getBootstrapInfo("en_US").profiles), 1)
    login = os.environ["PASSWORD"], KEY, SECRET
    session = store.authenticate("sandbox", *login, False).authenticationToken
    renewed = store.refreshAuthentication(session).authenticationToken
    see("renewed", store.getUser(renewed).username, "sandbox")
    first = store.authenticateLongSession("careful", *login, "id", "a laptop", True)
    see("second factor", first.secondFactorRequired, True)
    second = store.completeTwoFactorAuthentication(
        first.authenticationToken, "123456", "id", "a laptop"
    )
    store.revokeLongSession(second.authenticationToken)
    print("revoked", refusal(store.getUser, second.authenticationToken))
    see("business", client.get_business_note_store().listTags(), [])

    transport = THttpClient.THttpClient(f"https://{HOST}/edam/user")
    by_hand = UserStore.Client(TBinaryProtocol.TBinaryProtocol(transport))
    transport = THttpClient.THttpClient(by_hand.getNoteStoreUrl(client.token))
    by_hand = NoteStore.Client(TBinaryProtocol.TBinaryProtocol(transport))
    see("by hand", by_hand.getDefaultNotebook(client.token).defaultNotebook, True)
    see("no token", refusal(by_hand.listTags, ""), ("DATA_REQUIRED", "authenticationToken"))


def named_things(store):
    for kind, plural, thing in [
        ("Notebook", "Notebooks", Types.Notebook(name="Draft")),
        ("Tag", "Tags", Types.Tag(name="Draft")),
        ("Search", "Searches", Types.SavedSearch(name="Draft", query="todo:false")),
    ]:
        create, update, get, expunge = (
            getattr(store, verb + kind) for verb in ("create", "update", "get", "expunge")
        )
        made = create(thing)
        see(kind, refusal(create, thing), ("DATA_CONFLICT", f"{type(thing).__name__}.name"))
        made.name = "Été"
        see(kind, update(made) > made.updateSequenceNum, True)
        see(kind, get(made.guid) in getattr(store, f"list{plural}")(), True)
        see(kind, get(made.guid).name, "Été")
        expunge(made.guid)
        see(kind, refusal(get, made.guid), ("NOT_FOUND", f"{type(thing).__name__}.guid"))


def notes(store):
    picture = Types.Resource(mime="image/png", data=Types.Data(DIGEST.digest(), 10240, PICTURE))
    note = Types.Note(title="Crêpes 味", tagNames=["food"], resources=[picture])
    note.content = enml(f'Flour &amp; eggs<en-media type="image/png" hash="{DIGEST.hexdigest()}"/>')
    guid = store.createNote(note).guid
    read = store.getNote(guid, True, True, False, False)
    see("note", (read.title, read.content), (note.title, note.content))
    see("body", read.resources[0].data.body == PICTURE, True)
    see("content", store.getNoteContent(store.token, guid), note.content)
    see("text", "eggs" in store.getNoteSearchText(guid, True, False), True)
    see("tags", store.getNoteTagNames(guid), ["food"])
    see("tags", [tag.name for tag in store.listTagsByNotebook(read.notebookGuid)], ["food"])

    store.updateNote(Types.Note(guid=guid, title="Pancakes"))
    usn = store.listNoteVersions(guid)[0].updateSequenceNum
    see("version", store.getNoteVersion(guid, usn, False, False, False).title, note.title)
    long = Types.Note(title="x" * (EDAM_NOTE_TITLE_LEN_MAX + 1), content=enml(""))
    see("title", refusal(store.createNote, long), ("BAD_DATA_FORMAT", "Note.title"))
    script = Types.Note(title="Script", content=enml("<script/>"))
    see("script", refusal(store.createNote, script)[0], "ENML_VALIDATION")
    return read


def attachments(store, note):
    guid = note.resources[0].guid
    picture = store.getResource(guid, False, False, True, False)
    picture.attributes = Types.ResourceAttributes(fileName="pan.png")
    store.updateResource(picture)
    see("name", store.getResourceAttributes(guid).fileName, "pan.png")
    see("data", store.getResourceData(guid) == PICTURE, True)
    by_hash = store.getResourceByHash(note.guid, DIGEST.digest(), False, False, False)
    see("hash", by_hash.guid == guid, True)
    see("text", store.getResourceSearchText(guid), "")
    for part in store.getResourceRecognition, store.getResourceAlternateData:
        see("part", refusal(part, guid)[0], "NOT_FOUND")
    for kind, owner in ("Note", note.guid), ("Resource", guid):
        getattr(store, f"set{kind}ApplicationDataEntry")(owner, KEY, "kept")
        see(kind, getattr(store, f"get{kind}ApplicationDataEntry")(owner, KEY), "kept")
        see(kind, getattr(store, f"get{kind}ApplicationData")(owner).fullMap, {KEY: "kept"})
        getattr(store, f"unset{kind}ApplicationDataEntry")(owner, KEY)


def search_and_sync(store, note):
    wanted = NoteFilter(words="tag:food egg* resource:image/*")
    see("found", [each.title for each in store.findNotes(wanted, 0, 9).notes], ["Pancakes"])
    page = store.findNotesMetadata(wanted, 0, 9, NotesMetadataResultSpec(includeTitle=True))
    see("found", (page.totalNotes, page.notes[0].title), (1, "Pancakes"))
    see("offset", store.findNoteOffset(wanted, note.guid), 0)
    see("counts", list(store.findNoteCounts(wanted, False).tagCounts.values()), [1])
    count = store.getSyncState().updateCount
    see("chunk", store.getSyncChunk(0, 99, False).chunkHighUSN == count, True)
    tags = NoteStore.SyncChunkFilter(includeTags=True, includeExpunged=True)
    chunk = store.getFilteredSyncChunk(0, 99, tags)
    see("chunk", (chunk.notes, len(chunk.expungedTags)), (None, 1))


def sharing(client, store, note):
    linked = store.listLinkedNotebooks()[0]
    shared = client.get_shared_note_store(linked)
    see("key", shared.getSharedNotebookByAuth().shareKey == linked.shareKey, True)
    see("state", shared.getLinkedNotebookSyncState(client.token, linked).updateCount > 0, True)
    chunk = shared.getLinkedNotebookSyncChunk(client.token, linked, 0, 99, False)
    see("linked", shared.getNote(chunk.notes[0].guid, False, False, False, False).title, "Rota")
    store.expungeLinkedNotebook(linked.guid)
    again = Types.LinkedNotebook("Again", "owner", "s2", shareKey=linked.shareKey)
    again = store.createLinkedNotebook(again)
    again.shareName = "Renamed"
    store.updateLinkedNotebook(again)
    see("linked", store.listLinkedNotebooks()[0].shareName, "Renamed")

    offer = Types.SharedNotebook(notebookGuid=note.notebookGuid, email="owner@example.com")
    offer.privilege, offer.allowPreview = Types.SharedNotebookPrivilegeLevel.READ_NOTEBOOK, False
    share = store.createSharedNotebook(offer)
    share.privilege = Types.SharedNotebookPrivilegeLevel.FULL_ACCESS
    store.updateSharedNotebook(share)
    see("shares", [each.privilege for each in store.listSharedNotebooks()], [share.privilege])
    sent = store.sendMessageToSharedNotebookMembers(note.notebookGuid, "Hello", [share.email])
    see("messages", sent, 1)
    store.expungeSharedNotebooks([share.id])

    guest = store.authenticateToSharedNote(note.guid, store.shareNote(note.guid))
    see("guest", store.getNoteContent(guest.authenticationToken, note.guid), note.content)
    store.stopSharingNote(note.guid)
    store.emailNote(NoteStore.NoteEmailParameters(note.guid, toAddresses=[share.email]))
    publishing = Types.Publishing(uri="menu")
    store.createNotebook(Types.Notebook(name="Menu", published=True, publishing=publishing))
    user = client.get_user_store().getUser()
    see("public", store.getPublicNotebook(user.id, "menu").name, "Menu")


def removal(store, note):
    copies = [store.copyNote(note.guid, note.notebookGuid).guid for _ in range(2)]
    store.untagAll(note.tagGuids[0])
    see("untagged", store.getNoteTagNames(note.guid), [])
    store.expungeNote(copies[0])
    store.expungeNotes(copies[1:])
    store.deleteNote(note.guid)
    see("trash", store.findNoteCounts(NoteFilter(), True).trashCount, 1)
    store.expungeInactiveNotes()
    see("gone", refusal(store.getNoteContent, note.guid), ("NOT_FOUND", "Note.guid"))
    see("limit", refusal(store.getNoteContent, "rate-limited"), ("RATE_LIMIT_REACHED", 90))


client = log_in()
users(client)
store = client.get_note_store()
named_things(store)
note = notes(store)
attachments(store, note)
search_and_sync(store, note)
sharing(client, store, note)
removal(store, note)
