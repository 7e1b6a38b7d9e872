"""The official SDK's `Store`, over edam's connection pool and retries."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from thrift.Thrift import TApplicationException

from edam._struct import Failure
from edam.errors import ProtocolError
from edam.rpc.codec import Protocol
from edam.rpc.endpoint import REPEATABLE, THRIFT
from edam.rpc.http import Http

_TOKEN = "authenticationToken"


class Store:
    """Every procedure of `client_class`, to be called with the token or without it.

    The service's refusals are raised as they arrive: `EDAMUserException` and its kin.
    """

    def __init__(
        self,
        token: str | None,
        client_class: type,
        store_url: str,
        *,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self.token = token
        self._client_class = client_class
        self._url = store_url
        self._headers = {**(headers or {}), "Content-Type": THRIFT, "Accept": THRIFT}
        self._http = Http()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or not hasattr(self._client_class, f"send_{name}"):
            raise AttributeError(f"The store has no procedure {name!r}.")
        return partial(self._call, name)

    def _call(self, name: str, /, *args: Any, **kwargs: Any) -> Any:
        _, *parameters = inspect.signature(getattr(self._client_class, name)).parameters
        given = len(args) + len(kwargs)
        if _TOKEN in parameters and _TOKEN not in kwargs and given < len(parameters):
            place = parameters.index(_TOKEN)
            if place < len(args):
                args = (*args[:place], self.token, *args[place:])
            else:
                kwargs[_TOKEN] = self.token

        def attempt() -> Any:
            # A client for each attempt, so that threads share nothing but the pool.
            request = Protocol()
            client = self._client_class(request)
            setattr(client, f"recv_{name}", lambda: self._exchange(name, request.written()))
            return getattr(client, name)(*args, **kwargs)

        return self._http.run(attempt, what=name, repeatable=name.startswith(REPEATABLE))

    def _exchange(self, name: str, request: bytes) -> Any:
        reply = self._http.send("POST", self._url, body=request, headers=self._headers)
        if reply.status != 200:
            raise reply.error()
        try:
            return getattr(self._client_class(Protocol(reply.body)), f"recv_{name}")()
        except (Failure, TApplicationException):
            raise
        except Exception as error:  # Each codec has its own assortment.
            raise ProtocolError(f"The reply to {name} is cut short or is not Thrift.") from error
