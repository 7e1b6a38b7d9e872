"""The base classes of the generated Thrift types."""

from typing import Any, ClassVar, Self, TypeVar

_SECRET_FIELDS = frozenset({"authenticationToken", "consumerSecret", "password", "ssoLoginToken"})
_LONGEST_BYTES_SHOWN = 32


class Struct:
    """A Thrift struct: compared by value, and printed without its secrets or unset fields."""

    __slots__: tuple[str, ...] = ()
    thrift_spec: ClassVar[Any]

    def __repr__(self) -> str:
        fields = ((name, getattr(self, name)) for name in self.__slots__)
        shown = (f"{name}={_show(name, value)}" for name, value in fields if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._values() == other._values()

    def __copy__(self) -> Self:
        return type(self)(*self._values())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()

    def _values(self) -> tuple[Any, ...]:
        return tuple([getattr(self, name) for name in self.__slots__])

    def read(self, protocol: Any) -> None:
        if getattr(protocol, "_fast_decode", None):
            protocol._fast_decode(self, protocol, [type(self), self.thrift_spec])
        else:
            protocol.readStruct(self, self.thrift_spec)

    def write(self, protocol: Any) -> None:
        if getattr(protocol, "_fast_encode", None):
            protocol.trans.write(protocol._fast_encode(self, [type(self), self.thrift_spec]))
        else:
            protocol.writeStruct(self, self.thrift_spec)


class Failure(Struct, Exception):
    """A Thrift exception, which unlike a struct can be hashed."""

    def __hash__(self) -> int:
        return hash(type(self))


S = TypeVar("S", bound=Struct)


def replace(struct: S, /, **changes: object) -> S:
    """A shallow copy of a struct, with some fields changed."""
    changed = struct.__copy__()
    for name, value in changes.items():
        setattr(changed, name, value)
    return changed


def _show(name: str, value: object) -> str:
    if name in _SECRET_FIELDS:
        return "<hidden>"
    if isinstance(value, bytes) and len(value) > _LONGEST_BYTES_SHOWN:
        return f"<{len(value)} bytes>"
    return repr(value)
