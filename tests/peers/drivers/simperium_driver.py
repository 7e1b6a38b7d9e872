"""Drives the `simperium3` package against a sandbox. Arguments: URL KEY ADDRESS PASSWORD ID."""

import json
import sys

import loopback_only  # noqa: F401
from simperium.core import Api, Auth

url, key, address, password, ours = sys.argv[1:]
# Given to every object: their default hosts are the live ones.
where = {"host": url.removeprefix("http://"), "scheme": "http"}
token = Auth("chalk-bump-f49", key, **where).authorize(address, password)
notes = Api("chalk-bump-f49", token, **where)["note"]

read = notes.get(ours)
kept, trashed, deleted = (
    notes.new(read | {"content": text, "tags": []}) for text in ("sow", "old", "gone")
)
pages = [notes.index(data=True, limit=1)]
while "mark" in pages[-1]:
    pages.append(notes.index(data=True, limit=1, mark=pages[-1]["mark"]))
for _ in range(2):
    notes.set(kept, {"content": "sow <beans>", "tags": ["beds"]}, version=1, ccid="once")
for id in (trashed, deleted):
    notes.set(id, {"deleted": True}, include_response=True)
if not notes.delete(deleted, version=2):
    sys.exit("The reply to DELETE had a body.")
since = notes.index(data=True, since=pages[0]["current"])
seen = {
    "read": [read["content"], read["tags"]],
    "listed": [entry["d"]["content"] for page in pages for entry in page["index"]],
    "since": [entry["d"]["content"] for entry in since["index"]],
    "first_version": notes.get(kept, version=1)["content"],
    "deleted": notes.get(deleted, default=404),
}
print(json.dumps(seen))
