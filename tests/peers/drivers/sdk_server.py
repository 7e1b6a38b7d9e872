"""A small account served by the official SDK's generated processors, at version 1.25.

It prints its address and a token, and stops when its standard input closes.
"""

import copy
import hashlib
import sys
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

import loopback_only  # noqa: F401
from evernote.edam.error import ttypes as errors
from evernote.edam.notestore import NoteStore
from evernote.edam.type import ttypes as types
from evernote.edam.userstore import UserStore
from thrift.protocol.TBinaryProtocol import TBinaryProtocol

TOKEN = "a-token-that-names-no-shard"
PAGE = 2  # Short pages and chunks, so that a client has to ask again.


def authenticated(procedure):
    def checked(self, token, *arguments):
        if token == "rate-limited":
            raise errors.EDAMSystemException(errors.EDAMErrorCode.RATE_LIMIT_REACHED, None, 90)
        if token != TOKEN:
            raise errors.EDAMUserException(errors.EDAMErrorCode.AUTH_EXPIRED, "authenticationToken")
        return procedure(self, *arguments)

    return checked


class Account:
    def __init__(self):
        self.notebook = types.Notebook(str(uuid.uuid4()), "Inbox", 1, defaultNotebook=True)
        self.usn, self.notes, self.expunged = 1, {}, {}

    @authenticated
    def getUser(self):
        return types.User(id=7, username="peer", active=True)

    @authenticated
    def getNoteStoreUrl(self):
        return f"{URL}/notes"

    @authenticated
    def listNotebooks(self):
        return [self.notebook]

    @authenticated
    def listLinkedNotebooks(self):
        return []

    @authenticated
    def createNote(self, note):
        self.usn += 1
        note.guid, note.notebookGuid = str(uuid.uuid4()), self.notebook.guid
        note.updateSequenceNum, note.active, note.created, note.updated = self.usn, True, 1, 1
        content = note.content.encode()
        note.contentHash, note.contentLength = hashlib.md5(content).digest(), len(content)
        for resource in note.resources or ():
            body = resource.data.body
            resource.data = types.Data(hashlib.md5(body).digest(), len(body), body)
            resource.guid, resource.noteGuid = str(uuid.uuid4()), note.guid
        self.notes[note.guid] = note
        return self._view(note.guid)

    @authenticated
    def getNote(self, guid, with_content, with_data, with_recognition, with_alternate_data):
        return self._view(guid, with_content, with_data)

    @authenticated
    def getNoteContent(self, guid):
        return self._view(guid, with_content=True).content

    @authenticated
    def expungeNote(self, guid):
        self.usn += 1
        self.expunged[self.usn] = self.notes.pop(guid).guid
        return self.usn

    @authenticated
    def findNotesMetadata(self, wanted, offset, most, spec):
        found = [
            NoteStore.NoteMetadata(note.guid, note.title)
            for note in self.notes.values()
            if wanted.words in note.content
        ]
        return NoteStore.NotesMetadataList(offset, len(found), found[offset:][: min(most, PAGE)])

    @authenticated
    def getSyncState(self):
        return NoteStore.SyncState(currentTime=10**12, fullSyncBefore=0, updateCount=self.usn)

    @authenticated
    def getFilteredSyncChunk(self, after, most, wanted):
        usns = range(after + 1, self.usn + 1)[: min(most, PAGE)]
        notes = [guid for guid, note in self.notes.items() if note.updateSequenceNum in usns]
        return NoteStore.SyncChunk(
            currentTime=10**12,
            chunkHighUSN=max(usns, default=None),
            updateCount=self.usn,
            notebooks=[self.notebook] if 1 in usns else None,
            notes=[self._view(guid) for guid in notes],
            expungedNotes=[guid for usn, guid in self.expunged.items() if usn in usns],
        )

    def _view(self, guid, with_content=False, with_data=False):
        if guid not in self.notes:
            raise errors.EDAMNotFoundException("Note.guid", guid)
        note = copy.deepcopy(self.notes[guid])
        note.content = note.content if with_content else None
        for resource in note.resources or ():
            resource.data.body = resource.data.body if with_data else None
        return note


class Protocol(TBinaryProtocol):
    def __init__(self, file):
        file.readAll = file.read  # The SDK's own in-memory transports fail on Python 3.
        super().__init__(file)

    def readMessageBegin(self):
        # The SDK's runtime reads the name as bytes, and its processors look it up as text.
        name, kind, number = super().readMessageBegin()
        return name.decode(), kind, number


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request, reply = BytesIO(self.rfile.read(int(self.headers["Content-Length"]))), BytesIO()
        service = {"/edam/user": UserStore, "/notes": NoteStore}[self.path]
        service.Processor(account).process(Protocol(request), Protocol(reply))
        self.send_response(200)
        self.send_header("Content-Type", "application/x-thrift")
        self.end_headers()
        self.wfile.write(reply.getvalue())


account = Account()
server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
URL = f"http://127.0.0.1:{server.server_port}"
threading.Thread(target=server.serve_forever, daemon=True).start()
print(URL, TOKEN, flush=True)
sys.stdin.read()
