"""Every error that edam raises.

EdamError
├── ServiceError                  the service answered, and refused; has `code` and `parameter`
│   ├── AuthError                 the token or password is wrong, revoked or missing
│   │   └── TokenExpiredError
│   ├── PermissionDeniedError
│   ├── NotFoundError
│   ├── BadRequestError           a value is missing or malformed
│   ├── ConflictError             a name is taken, or the change contradicts the account
│   ├── LimitError                too large, too many, or over the upload quota
│   ├── RateLimitError            has `retry_after`
│   ├── NoteLockedError           the note is open in one of Evernote's editors
│   └── UnsupportedError          the service lacks the procedure
├── TransportError                no usable answer came
│   ├── NetworkError              no connection, a time-out or a cut reply
│   ├── CertificateError
│   ├── HTTPError                 an error page or a redirect; has `status`
│   ├── ProtocolError             the reply makes no sense
│   └── UncertainWriteError       a write may or may not have been applied
├── LoginError                    the user has to log in, or could not
│   ├── OAuthError
│   │   └── AuthorizationDeclinedError
│   └── KeychainError
├── InputError                    also a ValueError
│   ├── UnsafeURLError            a secret would travel in clear text, or to a stranger
│   ├── LinkError
│   ├── QueryError                has `query` and `position`
│   ├── EnmlError                 has `line`
│   ├── DecryptionError
│   └── FormatError               has `path` and `line`
└── MirrorError                   the SQLite file cannot be used
    └── MirrorBusyError           another sync has it
"""

import os
from typing import Any


class EdamError(Exception):
    """The root. `str(error)` is one line that names the cause."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Subclasses take different arguments, so unpickling goes around their constructors.
        return _rebuild, (type(self), self.args), self.__dict__


def _rebuild(kind: type[EdamError], args: tuple[object, ...]) -> EdamError:
    error = kind.__new__(kind)
    error.args = args
    return error


class ServiceError(EdamError):
    """The service refused a call.

    `code` is an `EDAMErrorCode`, or None where the service gave none. `parameter` names the
    argument or field at fault.
    """

    def __init__(
        self, message: str, *, code: int | None = None, parameter: str | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.parameter = parameter


class AuthError(ServiceError):
    """The token or password was not accepted."""


class TokenExpiredError(AuthError):
    """The token was good once."""


class PermissionDeniedError(ServiceError):
    """The token does not reach this far."""


class NotFoundError(ServiceError):
    """Nothing has the value `key` in the field `parameter`."""

    def __init__(
        self, message: str, *, parameter: str | None = None, key: str | None = None
    ) -> None:
        super().__init__(message, parameter=parameter)
        self.key = key


class BadRequestError(ServiceError):
    """A value is missing or malformed."""


class ConflictError(ServiceError):
    """A name is taken, or the change contradicts what the account holds."""


class LimitError(ServiceError):
    """Something is too large or too many, or the upload quota is spent."""


class RateLimitError(ServiceError):
    """Too many calls. The service takes more after `retry_after` seconds."""

    def __init__(self, message: str, *, retry_after: float, code: int | None = None) -> None:
        super().__init__(message, code=code)
        self.retry_after = retry_after


class NoteLockedError(ServiceError):
    """The note is open in one of Evernote's editors. Other notes can still be reached."""


class UnsupportedError(ServiceError):
    """The service does not offer this procedure."""


class TransportError(EdamError):
    """No usable answer came."""


class NetworkError(TransportError):
    """The connection failed, timed out or was cut."""


class CertificateError(TransportError):
    """The server's TLS certificate could not be verified."""


class HTTPError(TransportError):
    """The server answered with an error page or a redirect."""

    def __init__(self, message: str, *, status: int) -> None:
        super().__init__(message)
        self.status = status


class ProtocolError(TransportError):
    """The reply could not be decoded, or contradicts itself."""


class UncertainWriteError(TransportError):
    """A write was sent and no answer came. Look before you send it again."""


class LoginError(EdamError):
    """The user has to log in, or a login could not be completed."""


class OAuthError(LoginError):
    """An OAuth exchange failed."""


class AuthorizationDeclinedError(OAuthError):
    """The user chose not to authorize the app."""


class KeychainError(LoginError):
    """There is no secure place for secrets, or it is locked."""


class InputError(EdamError, ValueError):
    """A value or file given to edam cannot be used."""


class UnsafeURLError(InputError):
    """A secret would have gone over plain HTTP, or to a host outside the service."""


class LinkError(InputError):
    """The text is not a note link, or the link lacks what was asked of it."""


class QueryError(InputError):
    """A search query is malformed at the index `position`."""

    def __init__(self, cause: str, *, query: str, position: int) -> None:
        super().__init__(f"{cause}, at character {position + 1}: {query[position:][:30]!r}")
        self.query = query
        self.position = position


class EnmlError(InputError):
    """A document is not valid ENML."""

    def __init__(self, cause: str, *, line: int | None = None) -> None:
        super().__init__(f"line {line}: {cause}" if line else cause)
        self.line = line


class DecryptionError(InputError):
    """The passphrase is wrong, or the ciphertext is damaged."""


class FormatError(InputError):
    """A file cannot be read or written in the format at hand."""

    def __init__(
        self, cause: str, *, path: str | os.PathLike[str] | None = None, line: int | None = None
    ) -> None:
        place = [os.fspath(path)] if path else []
        place += [f"line {line}"] if line else []
        super().__init__(f"{', '.join(place)}: {cause}" if place else cause)
        self.path = path
        self.line = line


class MirrorError(EdamError):
    """The SQLite file cannot be used."""


class MirrorBusyError(MirrorError):
    """Another sync is running on the same file."""
