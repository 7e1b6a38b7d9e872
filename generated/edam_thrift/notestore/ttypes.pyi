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
from edam_thrift.userstore.ttypes import (
    PublicUserInfo,
    UserUrls,
    AuthenticationResult,
    BootstrapSettings,
    BootstrapProfile,
    BootstrapInfo,
    AuthenticationParameters,
)

# Any optional field may be None, but which ones are set depends on the call. As in
# typeshed, a union with Any keeps the field's type without forcing a check at each use.
MaybeNone: TypeAlias = Any

class ShareRelationshipPrivilegeLevel:
    """Notebook privileges, ordered so that they compare."""
    READ_NOTEBOOK: Final = 0
    READ_NOTEBOOK_PLUS_ACTIVITY: Final = 10
    MODIFY_NOTEBOOK_PLUS_ACTIVITY: Final = 20
    FULL_ACCESS: Final = 30
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class SyncState(Struct):
    """How far an account has changed, and whether old cursors still hold."""
    currentTime: int
    fullSyncBefore: int
    updateCount: int
    uploaded: int | MaybeNone
    userLastUpdated: int | MaybeNone
    userMaxMessageEventId: int | MaybeNone
    def __init__(
        self,
        currentTime: int | None = None,
        fullSyncBefore: int | None = None,
        updateCount: int | None = None,
        uploaded: int | None = None,
        userLastUpdated: int | None = None,
        userMaxMessageEventId: int | None = None,
    ) -> None: ...

class SyncChunk(Struct):
    """The changes in a range of update sequence numbers, without bodies."""
    currentTime: int
    chunkHighUSN: int | MaybeNone
    updateCount: int
    notes: list[Note] | MaybeNone
    notebooks: list[Notebook] | MaybeNone
    tags: list[Tag] | MaybeNone
    searches: list[SavedSearch] | MaybeNone
    resources: list[Resource] | MaybeNone
    expungedNotes: list[str] | MaybeNone
    expungedNotebooks: list[str] | MaybeNone
    expungedTags: list[str] | MaybeNone
    expungedSearches: list[str] | MaybeNone
    linkedNotebooks: list[LinkedNotebook] | MaybeNone
    expungedLinkedNotebooks: list[str] | MaybeNone
    def __init__(
        self,
        currentTime: int | None = None,
        chunkHighUSN: int | None = None,
        updateCount: int | None = None,
        notes: list[Note] | None = None,
        notebooks: list[Notebook] | None = None,
        tags: list[Tag] | None = None,
        searches: list[SavedSearch] | None = None,
        resources: list[Resource] | None = None,
        expungedNotes: list[str] | None = None,
        expungedNotebooks: list[str] | None = None,
        expungedTags: list[str] | None = None,
        expungedSearches: list[str] | None = None,
        linkedNotebooks: list[LinkedNotebook] | None = None,
        expungedLinkedNotebooks: list[str] | None = None,
    ) -> None: ...

class SyncChunkFilter(Struct):
    """What a sync chunk should hold. Anything unset is left out."""
    includeNotes: bool | MaybeNone
    includeNoteResources: bool | MaybeNone
    includeNoteAttributes: bool | MaybeNone
    includeNotebooks: bool | MaybeNone
    includeTags: bool | MaybeNone
    includeSearches: bool | MaybeNone
    includeResources: bool | MaybeNone
    includeLinkedNotebooks: bool | MaybeNone
    includeExpunged: bool | MaybeNone
    includeNoteApplicationDataFullMap: bool | MaybeNone
    requireNoteContentClass: str | MaybeNone
    includeResourceApplicationDataFullMap: bool | MaybeNone
    includeNoteResourceApplicationDataFullMap: bool | MaybeNone
    notebookGuids: set[str] | MaybeNone
    omitSharedNotebooks: bool | MaybeNone
    includeSharedNotes: bool | MaybeNone
    def __init__(
        self,
        includeNotes: bool | None = None,
        includeNoteResources: bool | None = None,
        includeNoteAttributes: bool | None = None,
        includeNotebooks: bool | None = None,
        includeTags: bool | None = None,
        includeSearches: bool | None = None,
        includeResources: bool | None = None,
        includeLinkedNotebooks: bool | None = None,
        includeExpunged: bool | None = None,
        includeNoteApplicationDataFullMap: bool | None = None,
        requireNoteContentClass: str | None = None,
        includeResourceApplicationDataFullMap: bool | None = None,
        includeNoteResourceApplicationDataFullMap: bool | None = None,
        notebookGuids: set[str] | None = None,
        omitSharedNotebooks: bool | None = None,
        includeSharedNotes: bool | None = None,
    ) -> None: ...

class NoteFilter(Struct):
    """A search: words in the search grammar, a scope and an order."""
    order: int | MaybeNone
    ascending: bool | MaybeNone
    words: str | MaybeNone
    notebookGuid: str | MaybeNone
    tagGuids: list[str] | MaybeNone
    timeZone: str | MaybeNone
    inactive: bool | MaybeNone
    emphasized: str | MaybeNone
    includeAllReadableNotebooks: bool | MaybeNone
    context: str | MaybeNone
    rawWords: str | MaybeNone
    searchContextBytes: bytes | MaybeNone
    includeAllReadableWorkspaces: bool | MaybeNone
    def __init__(
        self,
        order: int | None = None,
        ascending: bool | None = None,
        words: str | None = None,
        notebookGuid: str | None = None,
        tagGuids: list[str] | None = None,
        timeZone: str | None = None,
        inactive: bool | None = None,
        emphasized: str | None = None,
        includeAllReadableNotebooks: bool | None = None,
        context: str | None = None,
        rawWords: str | None = None,
        searchContextBytes: bytes | None = None,
        includeAllReadableWorkspaces: bool | None = None,
    ) -> None: ...

class NoteList(Struct):
    """One page of search results, as notes without bodies."""
    startIndex: int
    totalNotes: int
    notes: list[Note]
    stoppedWords: list[str] | MaybeNone
    searchedWords: list[str] | MaybeNone
    updateCount: int | MaybeNone
    searchContextBytes: bytes | MaybeNone
    debugInfo: str | MaybeNone
    def __init__(
        self,
        startIndex: int | None = None,
        totalNotes: int | None = None,
        notes: list[Note] | None = None,
        stoppedWords: list[str] | None = None,
        searchedWords: list[str] | None = None,
        updateCount: int | None = None,
        searchContextBytes: bytes | None = None,
        debugInfo: str | None = None,
    ) -> None: ...

class NoteMetadata(Struct):
    """The fields of a note that a NotesMetadataResultSpec asked for."""
    guid: str
    title: str | MaybeNone
    contentLength: int | MaybeNone
    created: int | MaybeNone
    updated: int | MaybeNone
    deleted: int | MaybeNone
    updateSequenceNum: int | MaybeNone
    notebookGuid: str | MaybeNone
    tagGuids: list[str] | MaybeNone
    attributes: NoteAttributes | MaybeNone
    largestResourceMime: str | MaybeNone
    largestResourceSize: int | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        title: str | None = None,
        contentLength: int | None = None,
        created: int | None = None,
        updated: int | None = None,
        deleted: int | None = None,
        updateSequenceNum: int | None = None,
        notebookGuid: str | None = None,
        tagGuids: list[str] | None = None,
        attributes: NoteAttributes | None = None,
        largestResourceMime: str | None = None,
        largestResourceSize: int | None = None,
    ) -> None: ...

class NotesMetadataList(Struct):
    """One page of search results, as metadata."""
    startIndex: int
    totalNotes: int
    notes: list[NoteMetadata]
    stoppedWords: list[str] | MaybeNone
    searchedWords: list[str] | MaybeNone
    updateCount: int | MaybeNone
    searchContextBytes: bytes | MaybeNone
    debugInfo: str | MaybeNone
    def __init__(
        self,
        startIndex: int | None = None,
        totalNotes: int | None = None,
        notes: list[NoteMetadata] | None = None,
        stoppedWords: list[str] | None = None,
        searchedWords: list[str] | None = None,
        updateCount: int | None = None,
        searchContextBytes: bytes | None = None,
        debugInfo: str | None = None,
    ) -> None: ...

class NotesMetadataResultSpec(Struct):
    """Which fields search results should carry."""
    includeTitle: bool | MaybeNone
    includeContentLength: bool | MaybeNone
    includeCreated: bool | MaybeNone
    includeUpdated: bool | MaybeNone
    includeDeleted: bool | MaybeNone
    includeUpdateSequenceNum: bool | MaybeNone
    includeNotebookGuid: bool | MaybeNone
    includeTagGuids: bool | MaybeNone
    includeAttributes: bool | MaybeNone
    includeLargestResourceMime: bool | MaybeNone
    includeLargestResourceSize: bool | MaybeNone
    def __init__(
        self,
        includeTitle: bool | None = None,
        includeContentLength: bool | None = None,
        includeCreated: bool | None = None,
        includeUpdated: bool | None = None,
        includeDeleted: bool | None = None,
        includeUpdateSequenceNum: bool | None = None,
        includeNotebookGuid: bool | None = None,
        includeTagGuids: bool | None = None,
        includeAttributes: bool | None = None,
        includeLargestResourceMime: bool | None = None,
        includeLargestResourceSize: bool | None = None,
    ) -> None: ...

class NoteCollectionCounts(Struct):
    """How many matches each notebook and tag has."""
    notebookCounts: dict[str, int] | MaybeNone
    tagCounts: dict[str, int] | MaybeNone
    trashCount: int | MaybeNone
    def __init__(
        self,
        notebookCounts: dict[str, int] | None = None,
        tagCounts: dict[str, int] | None = None,
        trashCount: int | None = None,
    ) -> None: ...

class NoteResultSpec(Struct):
    """Which bodies and extras should come with a note."""
    includeContent: bool | MaybeNone
    includeResourcesData: bool | MaybeNone
    includeResourcesRecognition: bool | MaybeNone
    includeResourcesAlternateData: bool | MaybeNone
    includeSharedNotes: bool | MaybeNone
    includeNoteAppDataValues: bool | MaybeNone
    includeResourceAppDataValues: bool | MaybeNone
    includeAccountLimits: bool | MaybeNone
    def __init__(
        self,
        includeContent: bool | None = None,
        includeResourcesData: bool | None = None,
        includeResourcesRecognition: bool | None = None,
        includeResourcesAlternateData: bool | None = None,
        includeSharedNotes: bool | None = None,
        includeNoteAppDataValues: bool | None = None,
        includeResourceAppDataValues: bool | None = None,
        includeAccountLimits: bool | None = None,
    ) -> None: ...

class NoteEmailParameters(Struct):
    """A note to mail, by GUID or in full, and its recipients."""
    guid: str | MaybeNone
    note: Note | MaybeNone
    toAddresses: list[str] | MaybeNone
    ccAddresses: list[str] | MaybeNone
    subject: str | MaybeNone
    message: str | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        note: Note | None = None,
        toAddresses: list[str] | None = None,
        ccAddresses: list[str] | None = None,
        subject: str | None = None,
        message: str | None = None,
    ) -> None: ...

class NoteVersionId(Struct):
    """An earlier version of a note."""
    updateSequenceNum: int
    updated: int
    saved: int
    title: str
    lastEditorId: int | MaybeNone
    def __init__(
        self,
        updateSequenceNum: int | None = None,
        updated: int | None = None,
        saved: int | None = None,
        title: str | None = None,
        lastEditorId: int | None = None,
    ) -> None: ...

class RelatedQuery(Struct):
    """The note or text to find relatives of."""
    noteGuid: str | MaybeNone
    plainText: str | MaybeNone
    filter: NoteFilter | MaybeNone
    referenceUri: str | MaybeNone
    context: str | MaybeNone
    cacheKey: str | MaybeNone
    def __init__(
        self,
        noteGuid: str | None = None,
        plainText: str | None = None,
        filter: NoteFilter | None = None,
        referenceUri: str | None = None,
        context: str | None = None,
        cacheKey: str | None = None,
    ) -> None: ...

class RelatedResult(Struct):
    """What was found to be related."""
    notes: list[Note] | MaybeNone
    notebooks: list[Notebook] | MaybeNone
    tags: list[Tag] | MaybeNone
    containingNotebooks: list[NotebookDescriptor] | MaybeNone
    debugInfo: str | MaybeNone
    experts: list[UserProfile] | MaybeNone
    relatedContent: list[RelatedContent] | MaybeNone
    cacheKey: str | MaybeNone
    cacheExpires: int | MaybeNone
    def __init__(
        self,
        notes: list[Note] | None = None,
        notebooks: list[Notebook] | None = None,
        tags: list[Tag] | None = None,
        containingNotebooks: list[NotebookDescriptor] | None = None,
        debugInfo: str | None = None,
        experts: list[UserProfile] | None = None,
        relatedContent: list[RelatedContent] | None = None,
        cacheKey: str | None = None,
        cacheExpires: int | None = None,
    ) -> None: ...

class RelatedResultSpec(Struct):
    """How many related things of each kind to return."""
    maxNotes: int | MaybeNone
    maxNotebooks: int | MaybeNone
    maxTags: int | MaybeNone
    writableNotebooksOnly: bool | MaybeNone
    includeContainingNotebooks: bool | MaybeNone
    includeDebugInfo: bool | MaybeNone
    maxExperts: int | MaybeNone
    maxRelatedContent: int | MaybeNone
    relatedContentTypes: set[int] | MaybeNone
    def __init__(
        self,
        maxNotes: int | None = None,
        maxNotebooks: int | None = None,
        maxTags: int | None = None,
        writableNotebooksOnly: bool | None = None,
        includeContainingNotebooks: bool | None = None,
        includeDebugInfo: bool | None = None,
        maxExperts: int | None = None,
        maxRelatedContent: int | None = None,
        relatedContentTypes: set[int] | None = None,
    ) -> None: ...

class UpdateNoteIfUsnMatchesResult(Struct):
    """Whether the update happened, and the note as the service now has it."""
    note: Note | MaybeNone
    updated: bool | MaybeNone
    def __init__(
        self,
        note: Note | None = None,
        updated: bool | None = None,
    ) -> None: ...

class ShareRelationshipRestrictions(Struct):
    """The notebook privileges that the caller may not grant."""
    noSetReadOnly: bool | MaybeNone
    noSetReadPlusActivity: bool | MaybeNone
    noSetModify: bool | MaybeNone
    noSetFullAccess: bool | MaybeNone
    def __init__(
        self,
        noSetReadOnly: bool | None = None,
        noSetReadPlusActivity: bool | None = None,
        noSetModify: bool | None = None,
        noSetFullAccess: bool | None = None,
    ) -> None: ...

class InvitationShareRelationship(Struct):
    """A notebook invitation that is still open."""
    displayName: str | MaybeNone
    recipientUserIdentity: UserIdentity | MaybeNone
    privilege: int | MaybeNone
    sharerUserId: int | MaybeNone
    def __init__(
        self,
        displayName: str | None = None,
        recipientUserIdentity: UserIdentity | None = None,
        privilege: int | None = None,
        sharerUserId: int | None = None,
    ) -> None: ...

class MemberShareRelationship(Struct):
    """A person who has joined a notebook."""
    displayName: str | MaybeNone
    recipientUserId: int | MaybeNone
    bestPrivilege: int | MaybeNone
    individualPrivilege: int | MaybeNone
    restrictions: ShareRelationshipRestrictions | MaybeNone
    sharerUserId: int | MaybeNone
    def __init__(
        self,
        displayName: str | None = None,
        recipientUserId: int | None = None,
        bestPrivilege: int | None = None,
        individualPrivilege: int | None = None,
        restrictions: ShareRelationshipRestrictions | None = None,
        sharerUserId: int | None = None,
    ) -> None: ...

class ShareRelationships(Struct):
    """Everyone invited to, or in, a notebook."""
    invitations: list[InvitationShareRelationship] | MaybeNone
    memberships: list[MemberShareRelationship] | MaybeNone
    invitationRestrictions: ShareRelationshipRestrictions | MaybeNone
    def __init__(
        self,
        invitations: list[InvitationShareRelationship] | None = None,
        memberships: list[MemberShareRelationship] | None = None,
        invitationRestrictions: ShareRelationshipRestrictions | None = None,
    ) -> None: ...

class ManageNotebookSharesParameters(Struct):
    """A batch of changes to a notebook's shares."""
    notebookGuid: str | MaybeNone
    inviteMessage: str | MaybeNone
    membershipsToUpdate: list[MemberShareRelationship] | MaybeNone
    invitationsToCreateOrUpdate: list[InvitationShareRelationship] | MaybeNone
    unshares: list[UserIdentity] | MaybeNone
    def __init__(
        self,
        notebookGuid: str | None = None,
        inviteMessage: str | None = None,
        membershipsToUpdate: list[MemberShareRelationship] | None = None,
        invitationsToCreateOrUpdate: list[InvitationShareRelationship] | None = None,
        unshares: list[UserIdentity] | None = None,
    ) -> None: ...

class ManageNotebookSharesError(Struct):
    """Why one change to a notebook's shares failed."""
    userIdentity: UserIdentity | MaybeNone
    userException: EDAMUserException | MaybeNone
    notFoundException: EDAMNotFoundException | MaybeNone
    def __init__(
        self,
        userIdentity: UserIdentity | None = None,
        userException: EDAMUserException | None = None,
        notFoundException: EDAMNotFoundException | None = None,
    ) -> None: ...

class ManageNotebookSharesResult(Struct):
    """The failures in a batch of changes to a notebook's shares."""
    errors: list[ManageNotebookSharesError] | MaybeNone
    def __init__(
        self,
        errors: list[ManageNotebookSharesError] | None = None,
    ) -> None: ...

class SharedNoteTemplate(Struct):
    """A note, its recipients and their privilege."""
    noteGuid: str | MaybeNone
    recipientContacts: list[Contact] | MaybeNone
    privilege: int | MaybeNone
    recipientThreadId: int | MaybeNone
    def __init__(
        self,
        noteGuid: str | None = None,
        recipientContacts: list[Contact] | None = None,
        privilege: int | None = None,
        recipientThreadId: int | None = None,
    ) -> None: ...

class NotebookShareTemplate(Struct):
    """A notebook, its recipients and their privilege."""
    notebookGuid: str | MaybeNone
    recipientContacts: list[Contact] | MaybeNone
    privilege: int | MaybeNone
    recipientThreadId: int | MaybeNone
    def __init__(
        self,
        notebookGuid: str | None = None,
        recipientContacts: list[Contact] | None = None,
        privilege: int | None = None,
        recipientThreadId: int | None = None,
    ) -> None: ...

class CreateOrUpdateNotebookSharesResult(Struct):
    """The shares that a template produced."""
    updateSequenceNum: int | MaybeNone
    matchingShares: list[SharedNotebook] | MaybeNone
    def __init__(
        self,
        updateSequenceNum: int | None = None,
        matchingShares: list[SharedNotebook] | None = None,
    ) -> None: ...

class NoteShareRelationshipRestrictions(Struct):
    """The note privileges that the caller may not grant."""
    noSetReadNote: bool | MaybeNone
    noSetModifyNote: bool | MaybeNone
    noSetFullAccess: bool | MaybeNone
    def __init__(
        self,
        noSetReadNote: bool | None = None,
        noSetModifyNote: bool | None = None,
        noSetFullAccess: bool | None = None,
    ) -> None: ...

class NoteMemberShareRelationship(Struct):
    """A person who has access to a note."""
    displayName: str | MaybeNone
    recipientUserId: int | MaybeNone
    privilege: int | MaybeNone
    restrictions: NoteShareRelationshipRestrictions | MaybeNone
    sharerUserId: int | MaybeNone
    def __init__(
        self,
        displayName: str | None = None,
        recipientUserId: int | None = None,
        privilege: int | None = None,
        restrictions: NoteShareRelationshipRestrictions | None = None,
        sharerUserId: int | None = None,
    ) -> None: ...

class NoteInvitationShareRelationship(Struct):
    """A note invitation that is still open."""
    displayName: str | MaybeNone
    recipientIdentityId: int | MaybeNone
    privilege: int | MaybeNone
    sharerUserId: int | MaybeNone
    def __init__(
        self,
        displayName: str | None = None,
        recipientIdentityId: int | None = None,
        privilege: int | None = None,
        sharerUserId: int | None = None,
    ) -> None: ...

class NoteShareRelationships(Struct):
    """Everyone invited to, or with access to, a note."""
    invitations: list[NoteInvitationShareRelationship] | MaybeNone
    memberships: list[NoteMemberShareRelationship] | MaybeNone
    invitationRestrictions: NoteShareRelationshipRestrictions | MaybeNone
    def __init__(
        self,
        invitations: list[NoteInvitationShareRelationship] | None = None,
        memberships: list[NoteMemberShareRelationship] | None = None,
        invitationRestrictions: NoteShareRelationshipRestrictions | None = None,
    ) -> None: ...

class ManageNoteSharesParameters(Struct):
    """A batch of changes to a note's shares."""
    noteGuid: str | MaybeNone
    membershipsToUpdate: list[NoteMemberShareRelationship] | MaybeNone
    invitationsToUpdate: list[NoteInvitationShareRelationship] | MaybeNone
    membershipsToUnshare: list[int] | MaybeNone
    invitationsToUnshare: list[int] | MaybeNone
    def __init__(
        self,
        noteGuid: str | None = None,
        membershipsToUpdate: list[NoteMemberShareRelationship] | None = None,
        invitationsToUpdate: list[NoteInvitationShareRelationship] | None = None,
        membershipsToUnshare: list[int] | None = None,
        invitationsToUnshare: list[int] | None = None,
    ) -> None: ...

class ManageNoteSharesError(Struct):
    """Why one change to a note's shares failed."""
    identityID: int | MaybeNone
    userID: int | MaybeNone
    userException: EDAMUserException | MaybeNone
    notFoundException: EDAMNotFoundException | MaybeNone
    def __init__(
        self,
        identityID: int | None = None,
        userID: int | None = None,
        userException: EDAMUserException | None = None,
        notFoundException: EDAMNotFoundException | None = None,
    ) -> None: ...

class ManageNoteSharesResult(Struct):
    """The failures in a batch of changes to a note's shares."""
    errors: list[ManageNoteSharesError] | MaybeNone
    def __init__(
        self,
        errors: list[ManageNoteSharesError] | None = None,
    ) -> None: ...

class ClientUsageMetrics(Struct):
    """How much a client has been used. Legacy: last in 1.25."""
    sessions: int | MaybeNone
    def __init__(
        self,
        sessions: int | None = None,
    ) -> None: ...
