"""Add items to a shopping list in Simplenote, and start the list if there is none.

    python samples/simplenote_shopping.py milk "rolled oats"

It uses SIMPLENOTE_TOKEN, or else the login saved by `edam simplenote login`. To try it
without an account, run `edam sandbox` and set the variables that it prints.
"""

import os
import sys

from edam import EdamError, simplenote

TITLE = "Shopping"


def main(items: list[str]) -> None:
    token = os.environ.get("SIMPLENOTE_TOKEN")
    with simplenote.Client(token) if token else simplenote.Client.from_keychain() as client:
        lists = (note for note in client.notes() if note.title == TITLE and not note.deleted)
        note = next(lists, None) or client.create(TITLE, tags=["home"], system_tags=["pinned"])
        lines = "".join(f"\n- [ ] {item}" for item in items)
        # If a phone has changed the list since it was read, the service merges the two edits.
        print(client.update(note, content=note.content + lines).content)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except EdamError as error:
        sys.exit(str(error))
