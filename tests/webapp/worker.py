"""One worker process of the sample app. It prints its address, and serves until it is ended."""

import os

from app import create_app
from cheroot.wsgi import Server

server = Server(("127.0.0.1", 0), None)
server.prepare()
url = f"http://127.0.0.1:{server.bind_addr[1]}"
server.wsgi_app = create_app(WEBAPP_URL=os.environ.get("WEBAPP_URL", url))
print(url, flush=True)
server.serve()
