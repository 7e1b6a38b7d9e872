"""Names that the official SDK has, and that the IDL has since changed."""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Any

from edam.types import LinkedNotebook, SharedNotebook, SharedNotebookInstanceRestrictions
from edam_thrift.notestore import NoteStore


def restore() -> None:
    """Add them to the generated classes. A subclass would not do: the codec makes the objects
    in a reply, at any depth, and a script may read them through a client of its own."""
    _add_share_key(LinkedNotebook, "sharedNotebookGlobalId")
    _add_share_key(SharedNotebook, "globalId")
    restrictions: Any = SharedNotebookInstanceRestrictions
    restrictions.ONLY_JOINED_OR_PREVIEW = restrictions.ASSIGNED

    client: Any = NoteStore.Client
    client.authenticateToSharedNotebook = _taking_share_key(
        client.authenticateToSharedNotebook, "shareKeyOrGlobalId"
    )


def _add_share_key(struct: Any, field: str) -> None:
    struct.shareKey = property(attrgetter(field), lambda self, key: setattr(self, field, key))
    struct.__init__ = _taking_share_key(struct.__init__, field)


def _taking_share_key(function: Callable[..., Any], parameter: str) -> Callable[..., Any]:
    @wraps(function)
    def renaming(*args: Any, **kwargs: Any) -> Any:
        if "shareKey" in kwargs:
            kwargs[parameter] = kwargs.pop("shareKey")
        return function(*args, **kwargs)

    return renaming
