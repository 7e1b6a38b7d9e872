"""Accounts at either service behind the same methods, so that one test serves both directions."""

from dataclasses import dataclass

from edam import enml
from edam.transfer.migrate import to_evernote, to_simplenote


class Evernote:
    """An account, by the titles of its notes. `Simplenote` has the same methods."""

    def __init__(self, sandbox, user=None, **options):
        self.sandbox, self.client = sandbox, sandbox.client(user, **options)

    def id(self, title):
        notes = [*self.client.search(), *self.client.search(trash=True)]
        return next(note.guid for note in notes if note.title == title)

    def add(self, title, text, tags=()):
        self.client.create_note(title, text=text, tags=tags)

    def edit(self, title, text):
        self.client.update_note(self.id(title), text=text)

    def link(self, title, target):
        link = self.client.link_to(self.id(target))
        self.client.update_note(self.id(title), html=f'<a href="{link}">{target}</a>')

    def retag(self, title, tags):
        self.client.update_note(self.id(title), tags=tags)

    def trash(self, title):
        self.client.trash_note(self.id(title))

    def delete(self, title):
        self.client.note_store.expungeNote(self.id(title))

    def content(self, title):
        return self.client.get_note(self.id(title)).content

    def texts(self):
        notes = (self.client.get_note(note.guid) for note in self.client.search())
        return sorted(f"{note.title}\n{enml.to_text(note.content)}" for note in notes)

    def changes(self):
        return self.client.sync_state().updateCount

    def writes(self):
        return [call for call in self.sandbox.calls if not call.startswith(("get", "list", "simp"))]


class Simplenote:
    def __init__(self, sandbox, user=None, **options):
        self.sandbox, self.client = sandbox, sandbox.simplenote_client(user, **options)

    def id(self, title):
        return next(note.id for note in self.client.notes() if note.title == title)

    def add(self, title, text, tags=()):
        self.client.create(f"{title}\n{text}", tags=tags)

    def edit(self, title, text):
        self.client.update(self.id(title), content=f"{title}\n{text}")

    def link(self, title, target):
        self.edit(title, f"[{target}](simplenote://note/{self.id(target)})")

    def retag(self, title, tags):
        self.client.update(self.id(title), tags=tags)

    def trash(self, title):
        self.client.trash(self.id(title))

    def delete(self, title):
        self.client.delete(self.id(title))

    def content(self, title):
        return self.client.get(self.id(title)).content

    def texts(self):
        return sorted(note.content for note in self.client.notes() if not note.deleted)

    def changes(self):
        return self.client.index().current, self.client.tags()

    def writes(self):
        return [call for call in self.sandbox.calls if call.endswith((".post", ".delete"))]


@dataclass
class Move:
    source: Evernote | Simplenote
    destination: Evernote | Simplenote

    def run(self, **options):
        """Every run of every test also shows that the source gets no write."""
        migrate = to_simplenote if isinstance(self.source, Evernote) else to_evernote
        self.source.sandbox.reset_counts()
        report = migrate(self.source.client, self.destination.client, **options)
        assert self.source.writes() == []
        return report
