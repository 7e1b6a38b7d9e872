# Written by scripts/generate.py from idl/. Do not edit.
from typing import Any, Final, TypeAlias
from edam._struct import Failure, Struct
from edam_thrift.type.ttypes import (
    PrivilegeLevel,
    ServiceLevel,
    QueryFormat,
    NoteSortOrder,
    PremiumOrderStatus,
    SharedNotebookPrivilegeLevel,
    SharedNotePrivilegeLevel,
    SponsoredGroupRole,
    BusinessUserRole,
    BusinessUserStatus,
    SharedNotebookInstanceRestrictions,
    ReminderEmailConfig,
    BusinessInvitationStatus,
    ContactType,
    EntityType,
    RecipientStatus,
    CanMoveToContainerStatus,
    RelatedContentType,
    RelatedContentAccess,
    UserIdentityType,
    Data,
    UserAttributes,
    BusinessUserAttributes,
    Accounting,
    BusinessUserInfo,
    AccountLimits,
    PremiumInfo,
    User,
    Contact,
    Identity,
    Tag,
    LazyMap,
    ResourceAttributes,
    Resource,
    NoteAttributes,
    SharedNote,
    NoteRestrictions,
    NoteLimits,
    Note,
    Publishing,
    BusinessNotebook,
    SavedSearchScope,
    SavedSearch,
    SharedNotebookRecipientSettings,
    NotebookRecipientSettings,
    SharedNotebook,
    CanMoveToContainerRestrictions,
    NotebookRestrictions,
    Notebook,
    LinkedNotebook,
    NotebookDescriptor,
    UserProfile,
    RelatedContentImage,
    RelatedContent,
    BusinessInvitation,
    UserIdentity,
)

# Any optional field may be None, but which ones are set depends on the call. As in
# typeshed, a union with Any keeps the field's type without forcing a check at each use.
MaybeNone: TypeAlias = Any

class EDAMErrorCode:
    """Why a call was refused."""
    UNKNOWN: Final = 1
    BAD_DATA_FORMAT: Final = 2
    PERMISSION_DENIED: Final = 3
    INTERNAL_ERROR: Final = 4
    DATA_REQUIRED: Final = 5
    LIMIT_REACHED: Final = 6
    QUOTA_REACHED: Final = 7
    INVALID_AUTH: Final = 8
    AUTH_EXPIRED: Final = 9
    DATA_CONFLICT: Final = 10
    ENML_VALIDATION: Final = 11
    SHARD_UNAVAILABLE: Final = 12
    LEN_TOO_SHORT: Final = 13
    LEN_TOO_LONG: Final = 14
    TOO_FEW: Final = 15
    TOO_MANY: Final = 16
    UNSUPPORTED_OPERATION: Final = 17
    TAKEN_DOWN: Final = 18
    RATE_LIMIT_REACHED: Final = 19
    BUSINESS_SECURITY_LOGIN_REQUIRED: Final = 20
    DEVICE_LIMIT_REACHED: Final = 21
    OPENID_ALREADY_TAKEN: Final = 22
    INVALID_OPENID_TOKEN: Final = 23
    USER_NOT_ASSOCIATED: Final = 24
    USER_NOT_REGISTERED: Final = 25
    USER_ALREADY_ASSOCIATED: Final = 26
    ACCOUNT_CLEAR: Final = 27
    SSO_AUTHENTICATION_REQUIRED: Final = 28
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class EDAMInvalidContactReason:
    """Why one contact was refused."""
    BAD_ADDRESS: Final = 0
    DUPLICATE_CONTACT: Final = 1
    NO_CONNECTION: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class EDAMUserException(Failure):
    """The call was at fault. `parameter` names the argument or field."""
    errorCode: int
    parameter: str | MaybeNone
    def __init__(
        self,
        errorCode: int | None = None,
        parameter: str | None = None,
    ) -> None: ...

class EDAMSystemException(Failure):
    """The service was at fault, or is limiting calls for `rateLimitDuration` seconds."""
    errorCode: int
    message: str | MaybeNone
    rateLimitDuration: int | MaybeNone
    def __init__(
        self,
        errorCode: int | None = None,
        message: str | None = None,
        rateLimitDuration: int | None = None,
    ) -> None: ...

class EDAMNotFoundException(Failure):
    """Nothing has the value `key` in the field `identifier`."""
    identifier: str | MaybeNone
    key: str | MaybeNone
    def __init__(
        self,
        identifier: str | None = None,
        key: str | None = None,
    ) -> None: ...

class EDAMInvalidContactsException(Failure):
    """Some recipients of a share were refused."""
    contacts: list[Contact]
    parameter: str | MaybeNone
    reasons: list[int] | MaybeNone
    def __init__(
        self,
        contacts: list[Contact] | None = None,
        parameter: str | None = None,
        reasons: list[int] | None = None,
    ) -> None: ...
