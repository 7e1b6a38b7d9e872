"""Print what changed in an account since a USN, and the USN to pass next time.

EDAM_TOKEN=... python samples/dump_chunks.py [USN]
"""

import os
import sys

import edam


def main(usn: int) -> None:
    with edam.Client(os.environ["EDAM_TOKEN"], wait_on_rate_limit=True) as client:
        for chunk in client.sync_chunks(after_usn=usn):
            for notebook in chunk.notebooks or ():
                print("notebook", notebook.name)
            for note in chunk.notes or ():
                print("note", note.title)
            for guid in chunk.expungedNotes or ():
                print("expunged", guid)
            usn = chunk.chunkHighUSN
    print("next", usn)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
