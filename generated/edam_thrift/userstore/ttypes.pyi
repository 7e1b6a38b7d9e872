# Written by scripts/generate.py from idl/. Do not edit.
from typing import Any, Final, TypeAlias
from edam._struct import Failure, Struct
from edam_thrift.error.ttypes import (
    EDAMErrorCode,
    EDAMInvalidContactReason,
    EDAMUserException,
    EDAMSystemException,
    EDAMNotFoundException,
    EDAMInvalidContactsException,
)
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

class PublicUserInfo(Struct):
    """What anyone may learn about a user, including where their notes are served."""
    userId: int
    shardId: str | MaybeNone
    privilege: int | MaybeNone
    username: str | MaybeNone
    noteStoreUrl: str | MaybeNone
    webApiUrlPrefix: str | MaybeNone
    serviceLevel: int | MaybeNone
    def __init__(
        self,
        userId: int | None = None,
        shardId: str | None = None,
        privilege: int | None = None,
        username: str | None = None,
        noteStoreUrl: str | None = None,
        webApiUrlPrefix: str | None = None,
        serviceLevel: int | None = None,
    ) -> None: ...

class UserUrls(Struct):
    """The endpoints that serve one user."""
    noteStoreUrl: str | MaybeNone
    webApiUrlPrefix: str | MaybeNone
    userStoreUrl: str | MaybeNone
    utilityUrl: str | MaybeNone
    messageStoreUrl: str | MaybeNone
    userWebSocketUrl: str | MaybeNone
    def __init__(
        self,
        noteStoreUrl: str | None = None,
        webApiUrlPrefix: str | None = None,
        userStoreUrl: str | None = None,
        utilityUrl: str | None = None,
        messageStoreUrl: str | None = None,
        userWebSocketUrl: str | None = None,
    ) -> None: ...

class AuthenticationResult(Struct):
    """A token, its expiry and where to use it."""
    currentTime: int
    authenticationToken: str
    expiration: int
    user: User | MaybeNone
    publicUserInfo: PublicUserInfo | MaybeNone
    noteStoreUrl: str | MaybeNone
    webApiUrlPrefix: str | MaybeNone
    secondFactorRequired: bool | MaybeNone
    secondFactorDeliveryHint: str | MaybeNone
    urls: UserUrls | MaybeNone
    def __init__(
        self,
        currentTime: int | None = None,
        authenticationToken: str | None = None,
        expiration: int | None = None,
        user: User | None = None,
        publicUserInfo: PublicUserInfo | None = None,
        noteStoreUrl: str | None = None,
        webApiUrlPrefix: str | None = None,
        secondFactorRequired: bool | None = None,
        secondFactorDeliveryHint: str | None = None,
        urls: UserUrls | None = None,
    ) -> None: ...

class BootstrapSettings(Struct):
    """The host and features of one edition of the service."""
    serviceHost: str
    marketingUrl: str
    supportUrl: str
    accountEmailDomain: str
    enableFacebookSharing: bool | MaybeNone
    enableGiftSubscriptions: bool | MaybeNone
    enableSupportTickets: bool | MaybeNone
    enableSharedNotebooks: bool | MaybeNone
    enableSingleNoteSharing: bool | MaybeNone
    enableSponsoredAccounts: bool | MaybeNone
    enableTwitterSharing: bool | MaybeNone
    enableLinkedInSharing: bool | MaybeNone
    enablePublicNotebooks: bool | MaybeNone
    enableGoogle: bool | MaybeNone
    def __init__(
        self,
        serviceHost: str | None = None,
        marketingUrl: str | None = None,
        supportUrl: str | None = None,
        accountEmailDomain: str | None = None,
        enableFacebookSharing: bool | None = None,
        enableGiftSubscriptions: bool | None = None,
        enableSupportTickets: bool | None = None,
        enableSharedNotebooks: bool | None = None,
        enableSingleNoteSharing: bool | None = None,
        enableSponsoredAccounts: bool | None = None,
        enableTwitterSharing: bool | None = None,
        enableLinkedInSharing: bool | None = None,
        enablePublicNotebooks: bool | None = None,
        enableGoogle: bool | None = None,
    ) -> None: ...

class BootstrapProfile(Struct):
    """A named edition of the service."""
    name: str
    settings: BootstrapSettings
    def __init__(
        self,
        name: str | None = None,
        settings: BootstrapSettings | None = None,
    ) -> None: ...

class BootstrapInfo(Struct):
    """The editions on offer, best first."""
    profiles: list[BootstrapProfile]
    def __init__(
        self,
        profiles: list[BootstrapProfile] | None = None,
    ) -> None: ...

class AuthenticationParameters(Struct):
    """The arguments of a password login on Yinxiang."""
    usernameOrEmail: str | MaybeNone
    password: str | MaybeNone
    ssoLoginToken: str | MaybeNone
    consumerKey: str | MaybeNone
    consumerSecret: str | MaybeNone
    deviceIdentifier: str | MaybeNone
    deviceDescription: str | MaybeNone
    supportsTwoFactor: bool | MaybeNone
    supportsBusinessOnlyAccounts: bool | MaybeNone
    def __init__(
        self,
        usernameOrEmail: str | None = None,
        password: str | None = None,
        ssoLoginToken: str | None = None,
        consumerKey: str | None = None,
        consumerSecret: str | None = None,
        deviceIdentifier: str | None = None,
        deviceDescription: str | None = None,
        supportsTwoFactor: bool | None = None,
        supportsBusinessOnlyAccounts: bool | None = None,
    ) -> None: ...
