"""Drives the `simplenote` package against a sandbox. Arguments: URL KEY ADDRESS PASSWORD ID."""

import importlib
import json
import sys

import loopback_only  # noqa: F401

url, key, address, password, ours = sys.argv[1:]
module = importlib.import_module("simplenote.simplenote")
# Before any call: its own addresses and key are for the live service.
module.AUTH_URL = f"{url}/1/chalk-bump-f49/authorize/"
module.DATA_URL = f"{url}/1/chalk-bump-f49/note"
module.API_KEY = key
module.NOTE_FETCH_LENGTH = 1


def succeeded(result):
    value, status = result
    if status:
        raise value
    return value


account = module.Simplenote(address, password)
read = succeeded(account.get_note(ours))
kept, trashed, deleted = (succeeded(account.add_note(text)) for text in ("sow", "old", "gone"))
listed = succeeded(account.get_note_list())
cursor = account.current
succeeded(account.update_note(kept | {"content": "sow <beans>", "tags": ["beds"]}))
succeeded(account.trash_note(trashed["key"]))
succeeded(account.delete_note(deleted["key"]))
seen = {
    "read": [read["content"], read["tags"]],
    "listed": [note["content"] for note in listed],
    "since": [note["content"] for note in succeeded(account.get_note_list(since=cursor))],
    "first_version": succeeded(account.get_note(kept["key"], 1))["content"],
    "deleted": account.get_note(deleted["key"])[0].code,
}
print(json.dumps(seen))
