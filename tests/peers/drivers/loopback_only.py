"""Once imported, this process can look up and connect to nothing but its own machine.

Every peer's default host is the live service, so a driver imports this before the peer.
"""

import os
import sys


def _guard(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event == "socket.connect":
        host = arguments[1][0]
    else:
        return
    if host not in ("127.0.0.1", "::1", "localhost"):
        print(f"Stopped before reaching {host}.", file=sys.stderr, flush=True)
        os._exit(70)  # An exception could be caught, and the call tried again.


sys.addaudithook(_guard)
