# Written by scripts/generate.py from idl/. Do not edit.
"""The two services as typed classes. The token is supplied by whoever binds them."""

from collections.abc import Callable
from typing import cast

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
from edam_thrift.notestore.ttypes import (
    ShareRelationshipPrivilegeLevel,
    SyncState,
    SyncChunk,
    SyncChunkFilter,
    NoteFilter,
    NoteList,
    NoteMetadata,
    NotesMetadataList,
    NotesMetadataResultSpec,
    NoteCollectionCounts,
    NoteResultSpec,
    NoteEmailParameters,
    NoteVersionId,
    RelatedQuery,
    RelatedResult,
    RelatedResultSpec,
    UpdateNoteIfUsnMatchesResult,
    ShareRelationshipRestrictions,
    InvitationShareRelationship,
    MemberShareRelationship,
    ShareRelationships,
    ManageNotebookSharesParameters,
    ManageNotebookSharesError,
    ManageNotebookSharesResult,
    SharedNoteTemplate,
    NotebookShareTemplate,
    CreateOrUpdateNotebookSharesResult,
    NoteShareRelationshipRestrictions,
    NoteMemberShareRelationship,
    NoteInvitationShareRelationship,
    NoteShareRelationships,
    ManageNoteSharesParameters,
    ManageNoteSharesError,
    ManageNoteSharesResult,
    ClientUsageMetrics,
)


class UserStore:
    """Every UserStore procedure under its IDL name, without the token."""

    def __init__(self, call: Callable[[str, dict[str, object]], object]) -> None:
        self._call = call

    def checkVersion(
        self,
        clientName: str,
        edamVersionMajor: int = 1,
        edamVersionMinor: int = 28,
    ) -> bool:
        """Whether the service still speaks this version of the protocol."""
        return cast(bool, self._call("checkVersion", {"clientName": clientName, "edamVersionMajor": edamVersionMajor, "edamVersionMinor": edamVersionMinor}))

    def getBootstrapInfo(
        self,
        locale: str,
    ) -> BootstrapInfo:
        """The editions of the service that suit a locale."""
        return cast(BootstrapInfo, self._call("getBootstrapInfo", {"locale": locale}))

    def authenticateLongSession(
        self,
        username: str,
        password: str,
        consumerKey: str,
        consumerSecret: str,
        deviceIdentifier: str,
        deviceDescription: str,
        supportsTwoFactor: bool = False,
    ) -> AuthenticationResult:
        """Log in by password for a long-lived token, tied to a device."""
        return cast(AuthenticationResult, self._call("authenticateLongSession", {"username": username, "password": password, "consumerKey": consumerKey, "consumerSecret": consumerSecret, "deviceIdentifier": deviceIdentifier, "deviceDescription": deviceDescription, "supportsTwoFactor": supportsTwoFactor}))

    def completeTwoFactorAuthentication(
        self,
        oneTimeCode: str,
        deviceIdentifier: str,
        deviceDescription: str,
    ) -> AuthenticationResult:
        """Trade a half-finished login and its one-time code for a token."""
        return cast(AuthenticationResult, self._call("completeTwoFactorAuthentication", {"oneTimeCode": oneTimeCode, "deviceIdentifier": deviceIdentifier, "deviceDescription": deviceDescription}))

    def revokeLongSession(
        self,
    ) -> None:
        """End the session that this token belongs to."""
        self._call("revokeLongSession", {})

    def authenticateToBusiness(
        self,
    ) -> AuthenticationResult:
        """A short-lived token for the account of the user's business."""
        return cast(AuthenticationResult, self._call("authenticateToBusiness", {}))

    def getUser(
        self,
    ) -> User:
        """The user that the token belongs to."""
        return cast(User, self._call("getUser", {}))

    def getPublicUserInfo(
        self,
        username: str,
    ) -> PublicUserInfo:
        """Look a user up by name, with no token."""
        return cast(PublicUserInfo, self._call("getPublicUserInfo", {"username": username}))

    def getUserUrls(
        self,
    ) -> UserUrls:
        """The endpoints that serve this user."""
        return cast(UserUrls, self._call("getUserUrls", {}))

    def inviteToBusiness(
        self,
        emailAddress: str,
    ) -> None:
        """Invite someone to the caller's business."""
        self._call("inviteToBusiness", {"emailAddress": emailAddress})

    def removeFromBusiness(
        self,
        emailAddress: str,
    ) -> None:
        """Take a member out of the caller's business."""
        self._call("removeFromBusiness", {"emailAddress": emailAddress})

    def updateBusinessUserIdentifier(
        self,
        oldEmailAddress: str,
        newEmailAddress: str,
    ) -> None:
        """Change the address that identifies a member."""
        self._call("updateBusinessUserIdentifier", {"oldEmailAddress": oldEmailAddress, "newEmailAddress": newEmailAddress})

    def listBusinessUsers(
        self,
    ) -> list[UserProfile]:
        """The members of the caller's business."""
        return cast(list[UserProfile], self._call("listBusinessUsers", {}))

    def listBusinessInvitations(
        self,
        includeRequestedInvitations: bool = False,
    ) -> list[BusinessInvitation]:
        """The open invitations of the caller's business."""
        return cast(list[BusinessInvitation], self._call("listBusinessInvitations", {"includeRequestedInvitations": includeRequestedInvitations}))

    def getAccountLimits(
        self,
        serviceLevel: int,
    ) -> AccountLimits:
        """The quotas of a plan."""
        return cast(AccountLimits, self._call("getAccountLimits", {"serviceLevel": serviceLevel}))

    def authenticate(
        self,
        username: str,
        password: str,
        consumerKey: str,
        consumerSecret: str,
        supportsTwoFactor: bool = False,
    ) -> AuthenticationResult:
        """Log in by password for a short-lived token. Legacy: last in 1.25."""
        return cast(AuthenticationResult, self._call("authenticate", {"username": username, "password": password, "consumerKey": consumerKey, "consumerSecret": consumerSecret, "supportsTwoFactor": supportsTwoFactor}))

    def refreshAuthentication(
        self,
    ) -> AuthenticationResult:
        """Trade a token from authenticate for one that expires later. Legacy: last in 1.25."""
        return cast(AuthenticationResult, self._call("refreshAuthentication", {}))

    def getPremiumInfo(
        self,
    ) -> PremiumInfo:
        """The state of the user's subscription. Legacy: last in 1.25."""
        return cast(PremiumInfo, self._call("getPremiumInfo", {}))

    def getNoteStoreUrl(
        self,
    ) -> str:
        """The address of this user's NoteStore. Legacy: last in 1.25."""
        return cast(str, self._call("getNoteStoreUrl", {}))

    def authenticateLongSessionV2(
        self,
        authParams: AuthenticationParameters,
    ) -> AuthenticationResult:
        """Yinxiang's form of authenticateLongSession. Evernote's IDL lacks it."""
        return cast(AuthenticationResult, self._call("authenticateLongSessionV2", {"authParams": authParams}))


class NoteStore:
    """Every NoteStore procedure under its IDL name, without the token."""

    def __init__(self, call: Callable[[str, dict[str, object]], object]) -> None:
        self._call = call

    def getSyncState(
        self,
    ) -> SyncState:
        """The account's update count: the cheap way to learn that nothing changed."""
        return cast(SyncState, self._call("getSyncState", {}))

    def getFilteredSyncChunk(
        self,
        afterUSN: int,
        maxEntries: int,
        filter: SyncChunkFilter,
    ) -> SyncChunk:
        """The changes after a USN, limited to the kinds in the filter."""
        return cast(SyncChunk, self._call("getFilteredSyncChunk", {"afterUSN": afterUSN, "maxEntries": maxEntries, "filter": filter}))

    def getLinkedNotebookSyncState(
        self,
        linkedNotebook: LinkedNotebook,
    ) -> SyncState:
        """getSyncState for a linked notebook. Call the owner's shard with your own token."""
        return cast(SyncState, self._call("getLinkedNotebookSyncState", {"linkedNotebook": linkedNotebook}))

    def getLinkedNotebookSyncChunk(
        self,
        linkedNotebook: LinkedNotebook,
        afterUSN: int,
        maxEntries: int,
        fullSyncOnly: bool = False,
    ) -> SyncChunk:
        """A linked notebook's changes. Call the owner's shard with your own token."""
        return cast(SyncChunk, self._call("getLinkedNotebookSyncChunk", {"linkedNotebook": linkedNotebook, "afterUSN": afterUSN, "maxEntries": maxEntries, "fullSyncOnly": fullSyncOnly}))

    def listNotebooks(
        self,
    ) -> list[Notebook]:
        """Every notebook in the account."""
        return cast(list[Notebook], self._call("listNotebooks", {}))

    def listAccessibleBusinessNotebooks(
        self,
    ) -> list[Notebook]:
        """The notebooks that a business token can read."""
        return cast(list[Notebook], self._call("listAccessibleBusinessNotebooks", {}))

    def getNotebook(
        self,
        guid: str,
    ) -> Notebook:
        """One notebook."""
        return cast(Notebook, self._call("getNotebook", {"guid": guid}))

    def getDefaultNotebook(
        self,
    ) -> Notebook:
        """The notebook that takes notes which name none."""
        return cast(Notebook, self._call("getDefaultNotebook", {}))

    def createNotebook(
        self,
        notebook: Notebook,
    ) -> Notebook:
        """Add a notebook."""
        return cast(Notebook, self._call("createNotebook", {"notebook": notebook}))

    def updateNotebook(
        self,
        notebook: Notebook,
    ) -> int:
        """Change a notebook; returns its new USN."""
        return cast(int, self._call("updateNotebook", {"notebook": notebook}))

    def expungeNotebook(
        self,
        guid: str,
    ) -> int:
        """Remove a notebook for good. The last one cannot go."""
        return cast(int, self._call("expungeNotebook", {"guid": guid}))

    def listTags(
        self,
    ) -> list[Tag]:
        """Every tag in the account."""
        return cast(list[Tag], self._call("listTags", {}))

    def listTagsByNotebook(
        self,
        notebookGuid: str,
    ) -> list[Tag]:
        """The tags in use in one notebook."""
        return cast(list[Tag], self._call("listTagsByNotebook", {"notebookGuid": notebookGuid}))

    def getTag(
        self,
        guid: str,
    ) -> Tag:
        """One tag."""
        return cast(Tag, self._call("getTag", {"guid": guid}))

    def createTag(
        self,
        tag: Tag,
    ) -> Tag:
        """Add a tag."""
        return cast(Tag, self._call("createTag", {"tag": tag}))

    def updateTag(
        self,
        tag: Tag,
    ) -> int:
        """Rename or move a tag; returns its new USN."""
        return cast(int, self._call("updateTag", {"tag": tag}))

    def untagAll(
        self,
        guid: str,
    ) -> None:
        """Take a tag off every note, and keep the tag."""
        self._call("untagAll", {"guid": guid})

    def expungeTag(
        self,
        guid: str,
    ) -> int:
        """Remove a tag for good."""
        return cast(int, self._call("expungeTag", {"guid": guid}))

    def listSearches(
        self,
    ) -> list[SavedSearch]:
        """Every saved search."""
        return cast(list[SavedSearch], self._call("listSearches", {}))

    def getSearch(
        self,
        guid: str,
    ) -> SavedSearch:
        """One saved search."""
        return cast(SavedSearch, self._call("getSearch", {"guid": guid}))

    def createSearch(
        self,
        search: SavedSearch,
    ) -> SavedSearch:
        """Add a saved search."""
        return cast(SavedSearch, self._call("createSearch", {"search": search}))

    def updateSearch(
        self,
        search: SavedSearch,
    ) -> int:
        """Change a saved search; returns its new USN."""
        return cast(int, self._call("updateSearch", {"search": search}))

    def expungeSearch(
        self,
        guid: str,
    ) -> int:
        """Remove a saved search for good."""
        return cast(int, self._call("expungeSearch", {"guid": guid}))

    def findNoteOffset(
        self,
        filter: NoteFilter,
        guid: str,
    ) -> int:
        """Where a note stands in the results of a search."""
        return cast(int, self._call("findNoteOffset", {"filter": filter, "guid": guid}))

    def findNotesMetadata(
        self,
        filter: NoteFilter,
        offset: int,
        maxNotes: int,
        resultSpec: NotesMetadataResultSpec,
    ) -> NotesMetadataList:
        """One page of a search, at most 250 notes."""
        return cast(NotesMetadataList, self._call("findNotesMetadata", {"filter": filter, "offset": offset, "maxNotes": maxNotes, "resultSpec": resultSpec}))

    def findNoteCounts(
        self,
        filter: NoteFilter,
        withTrash: bool = False,
    ) -> NoteCollectionCounts:
        """The matches of a search, counted by notebook and tag."""
        return cast(NoteCollectionCounts, self._call("findNoteCounts", {"filter": filter, "withTrash": withTrash}))

    def getNoteWithResultSpec(
        self,
        guid: str,
        resultSpec: NoteResultSpec,
    ) -> Note:
        """One note, with the bodies and extras that the spec asks for."""
        return cast(Note, self._call("getNoteWithResultSpec", {"guid": guid, "resultSpec": resultSpec}))

    def getNote(
        self,
        guid: str,
        withContent: bool = False,
        withResourcesData: bool = False,
        withResourcesRecognition: bool = False,
        withResourcesAlternateData: bool = False,
    ) -> Note:
        """One note, with the bodies that the flags ask for."""
        return cast(Note, self._call("getNote", {"guid": guid, "withContent": withContent, "withResourcesData": withResourcesData, "withResourcesRecognition": withResourcesRecognition, "withResourcesAlternateData": withResourcesAlternateData}))

    def getNoteApplicationData(
        self,
        guid: str,
    ) -> LazyMap:
        """All of a note's application data."""
        return cast(LazyMap, self._call("getNoteApplicationData", {"guid": guid}))

    def getNoteApplicationDataEntry(
        self,
        guid: str,
        key: str,
    ) -> str:
        """One value of a note's application data."""
        return cast(str, self._call("getNoteApplicationDataEntry", {"guid": guid, "key": key}))

    def setNoteApplicationDataEntry(
        self,
        guid: str,
        key: str,
        value: str,
    ) -> int:
        """Set one value of a note's application data; returns the new USN."""
        return cast(int, self._call("setNoteApplicationDataEntry", {"guid": guid, "key": key, "value": value}))

    def unsetNoteApplicationDataEntry(
        self,
        guid: str,
        key: str,
    ) -> int:
        """Remove one value of a note's application data; returns the new USN."""
        return cast(int, self._call("unsetNoteApplicationDataEntry", {"guid": guid, "key": key}))

    def getNoteContent(
        self,
        guid: str,
    ) -> str:
        """A note's ENML."""
        return cast(str, self._call("getNoteContent", {"guid": guid}))

    def getNoteSearchText(
        self,
        guid: str,
        noteOnly: bool = False,
        tokenizeForIndexing: bool = False,
    ) -> str:
        """The plain text that a note is searched by."""
        return cast(str, self._call("getNoteSearchText", {"guid": guid, "noteOnly": noteOnly, "tokenizeForIndexing": tokenizeForIndexing}))

    def getResourceSearchText(
        self,
        guid: str,
    ) -> str:
        """The plain text that an attachment is searched by."""
        return cast(str, self._call("getResourceSearchText", {"guid": guid}))

    def getNoteTagNames(
        self,
        guid: str,
    ) -> list[str]:
        """The names of a note's tags."""
        return cast(list[str], self._call("getNoteTagNames", {"guid": guid}))

    def createNote(
        self,
        note: Note,
    ) -> Note:
        """Add a note. The reply has no bodies."""
        return cast(Note, self._call("createNote", {"note": note}))

    def updateNote(
        self,
        note: Note,
    ) -> Note:
        """Overwrite a note, whatever its USN. Unset lists and content are kept."""
        return cast(Note, self._call("updateNote", {"note": note}))

    def deleteNote(
        self,
        guid: str,
    ) -> int:
        """Move a note to the trash; returns its new USN."""
        return cast(int, self._call("deleteNote", {"guid": guid}))

    def expungeNote(
        self,
        guid: str,
    ) -> int:
        """Remove a note for good."""
        return cast(int, self._call("expungeNote", {"guid": guid}))

    def copyNote(
        self,
        noteGuid: str,
        toNotebookGuid: str,
    ) -> Note:
        """Copy a note and its attachments into a notebook."""
        return cast(Note, self._call("copyNote", {"noteGuid": noteGuid, "toNotebookGuid": toNotebookGuid}))

    def listNoteVersions(
        self,
        noteGuid: str,
    ) -> list[NoteVersionId]:
        """The earlier versions that the service kept of a note."""
        return cast(list[NoteVersionId], self._call("listNoteVersions", {"noteGuid": noteGuid}))

    def getNoteVersion(
        self,
        noteGuid: str,
        updateSequenceNum: int,
        withResourcesData: bool = False,
        withResourcesRecognition: bool = False,
        withResourcesAlternateData: bool = False,
    ) -> Note:
        """One earlier version of a note, for paying users."""
        return cast(Note, self._call("getNoteVersion", {"noteGuid": noteGuid, "updateSequenceNum": updateSequenceNum, "withResourcesData": withResourcesData, "withResourcesRecognition": withResourcesRecognition, "withResourcesAlternateData": withResourcesAlternateData}))

    def getResource(
        self,
        guid: str,
        withData: bool = False,
        withRecognition: bool = False,
        withAttributes: bool = False,
        withAlternateData: bool = False,
    ) -> Resource:
        """One attachment, with the parts that the flags ask for."""
        return cast(Resource, self._call("getResource", {"guid": guid, "withData": withData, "withRecognition": withRecognition, "withAttributes": withAttributes, "withAlternateData": withAlternateData}))

    def getResourceApplicationData(
        self,
        guid: str,
    ) -> LazyMap:
        """All of an attachment's application data."""
        return cast(LazyMap, self._call("getResourceApplicationData", {"guid": guid}))

    def getResourceApplicationDataEntry(
        self,
        guid: str,
        key: str,
    ) -> str:
        """One value of an attachment's application data."""
        return cast(str, self._call("getResourceApplicationDataEntry", {"guid": guid, "key": key}))

    def setResourceApplicationDataEntry(
        self,
        guid: str,
        key: str,
        value: str,
    ) -> int:
        """Set one value of an attachment's application data; returns the new USN."""
        return cast(int, self._call("setResourceApplicationDataEntry", {"guid": guid, "key": key, "value": value}))

    def unsetResourceApplicationDataEntry(
        self,
        guid: str,
        key: str,
    ) -> int:
        """Remove one value of an attachment's application data; returns the new USN."""
        return cast(int, self._call("unsetResourceApplicationDataEntry", {"guid": guid, "key": key}))

    def updateResource(
        self,
        resource: Resource,
    ) -> int:
        """Change an attachment's metadata, never its bytes; returns the new USN."""
        return cast(int, self._call("updateResource", {"resource": resource}))

    def getResourceData(
        self,
        guid: str,
    ) -> bytes:
        """An attachment's bytes."""
        return cast(bytes, self._call("getResourceData", {"guid": guid}))

    def getResourceByHash(
        self,
        noteGuid: str,
        contentHash: bytes,
        withData: bool = False,
        withRecognition: bool = False,
        withAlternateData: bool = False,
    ) -> Resource:
        """A note's attachment, by the MD5 that its ENML names."""
        return cast(Resource, self._call("getResourceByHash", {"noteGuid": noteGuid, "contentHash": contentHash, "withData": withData, "withRecognition": withRecognition, "withAlternateData": withAlternateData}))

    def getResourceRecognition(
        self,
        guid: str,
    ) -> bytes:
        """The XML index of the words seen in an attachment."""
        return cast(bytes, self._call("getResourceRecognition", {"guid": guid}))

    def getResourceAlternateData(
        self,
        guid: str,
    ) -> bytes:
        """An attachment's other form, such as a searchable PDF."""
        return cast(bytes, self._call("getResourceAlternateData", {"guid": guid}))

    def getResourceAttributes(
        self,
        guid: str,
    ) -> ResourceAttributes:
        """An attachment's attributes."""
        return cast(ResourceAttributes, self._call("getResourceAttributes", {"guid": guid}))

    def getPublicNotebook(
        self,
        userId: int,
        publicUri: str,
    ) -> Notebook:
        """A published notebook, with no token."""
        return cast(Notebook, self._call("getPublicNotebook", {"userId": userId, "publicUri": publicUri}))

    def shareNotebook(
        self,
        sharedNotebook: SharedNotebook,
        message: str,
    ) -> SharedNotebook:
        """Share a notebook with one person, and mail them."""
        return cast(SharedNotebook, self._call("shareNotebook", {"sharedNotebook": sharedNotebook, "message": message}))

    def createOrUpdateNotebookShares(
        self,
        shareTemplate: NotebookShareTemplate,
    ) -> CreateOrUpdateNotebookSharesResult:
        """Share a notebook with several people at once."""
        return cast(CreateOrUpdateNotebookSharesResult, self._call("createOrUpdateNotebookShares", {"shareTemplate": shareTemplate}))

    def updateSharedNotebook(
        self,
        sharedNotebook: SharedNotebook,
    ) -> int:
        """Change a share's privilege; returns the new USN."""
        return cast(int, self._call("updateSharedNotebook", {"sharedNotebook": sharedNotebook}))

    def setNotebookRecipientSettings(
        self,
        notebookGuid: str,
        recipientSettings: NotebookRecipientSettings,
    ) -> Notebook:
        """Set the caller's own settings for a notebook shared with them."""
        return cast(Notebook, self._call("setNotebookRecipientSettings", {"notebookGuid": notebookGuid, "recipientSettings": recipientSettings}))

    def listSharedNotebooks(
        self,
    ) -> list[SharedNotebook]:
        """Every share of the account's notebooks."""
        return cast(list[SharedNotebook], self._call("listSharedNotebooks", {}))

    def createLinkedNotebook(
        self,
        linkedNotebook: LinkedNotebook,
    ) -> LinkedNotebook:
        """Add another account's notebook to this one's list."""
        return cast(LinkedNotebook, self._call("createLinkedNotebook", {"linkedNotebook": linkedNotebook}))

    def updateLinkedNotebook(
        self,
        linkedNotebook: LinkedNotebook,
    ) -> int:
        """Rename or restack a linked notebook; returns its new USN."""
        return cast(int, self._call("updateLinkedNotebook", {"linkedNotebook": linkedNotebook}))

    def listLinkedNotebooks(
        self,
    ) -> list[LinkedNotebook]:
        """Every linked notebook."""
        return cast(list[LinkedNotebook], self._call("listLinkedNotebooks", {}))

    def expungeLinkedNotebook(
        self,
        guid: str,
    ) -> int:
        """Drop a linked notebook from the list."""
        return cast(int, self._call("expungeLinkedNotebook", {"guid": guid}))

    def authenticateToSharedNotebook(
        self,
        shareKeyOrGlobalId: str,
    ) -> AuthenticationResult:
        """A token for one shared notebook. Call the owner's shard."""
        return cast(AuthenticationResult, self._call("authenticateToSharedNotebook", {"shareKeyOrGlobalId": shareKeyOrGlobalId}))

    def getSharedNotebookByAuth(
        self,
    ) -> SharedNotebook:
        """The share that a shared-notebook token came from."""
        return cast(SharedNotebook, self._call("getSharedNotebookByAuth", {}))

    def emailNote(
        self,
        parameters: NoteEmailParameters,
    ) -> None:
        """Mail a note."""
        self._call("emailNote", {"parameters": parameters})

    def shareNote(
        self,
        guid: str,
    ) -> str:
        """Make a note readable by link; returns the link's key."""
        return cast(str, self._call("shareNote", {"guid": guid}))

    def stopSharingNote(
        self,
        guid: str,
    ) -> None:
        """Withdraw a note's link."""
        self._call("stopSharingNote", {"guid": guid})

    def authenticateToSharedNote(
        self,
        guid: str,
        noteKey: str,
    ) -> AuthenticationResult:
        """A token that reads one note shared by link."""
        return cast(AuthenticationResult, self._call("authenticateToSharedNote", {"guid": guid, "noteKey": noteKey}))

    def findRelated(
        self,
        query: RelatedQuery,
        resultSpec: RelatedResultSpec,
    ) -> RelatedResult:
        """Notes, notebooks and tags that resemble a note or some text."""
        return cast(RelatedResult, self._call("findRelated", {"query": query, "resultSpec": resultSpec}))

    def updateNoteIfUsnMatches(
        self,
        note: Note,
    ) -> UpdateNoteIfUsnMatchesResult:
        """Update a note only if nobody has changed it since the USN that it carries."""
        return cast(UpdateNoteIfUsnMatchesResult, self._call("updateNoteIfUsnMatches", {"note": note}))

    def manageNotebookShares(
        self,
        parameters: ManageNotebookSharesParameters,
    ) -> ManageNotebookSharesResult:
        """Change several shares of a notebook."""
        return cast(ManageNotebookSharesResult, self._call("manageNotebookShares", {"parameters": parameters}))

    def getNotebookShares(
        self,
        notebookGuid: str,
    ) -> ShareRelationships:
        """Everyone invited to, or in, a notebook."""
        return cast(ShareRelationships, self._call("getNotebookShares", {"notebookGuid": notebookGuid}))

    def getSyncStateWithMetrics(
        self,
        clientMetrics: ClientUsageMetrics,
    ) -> SyncState:
        """getSyncState, reporting how much the client is used. Legacy: last in 1.25."""
        return cast(SyncState, self._call("getSyncStateWithMetrics", {"clientMetrics": clientMetrics}))

    def getSyncChunk(
        self,
        afterUSN: int,
        maxEntries: int,
        fullSyncOnly: bool = False,
    ) -> SyncChunk:
        """The changes after a USN, of every kind. Legacy: last in 1.25."""
        return cast(SyncChunk, self._call("getSyncChunk", {"afterUSN": afterUSN, "maxEntries": maxEntries, "fullSyncOnly": fullSyncOnly}))

    def findNotes(
        self,
        filter: NoteFilter,
        offset: int,
        maxNotes: int,
    ) -> NoteList:
        """One page of a search, as notes without bodies. Legacy: last in 1.25."""
        return cast(NoteList, self._call("findNotes", {"filter": filter, "offset": offset, "maxNotes": maxNotes}))

    def expungeNotes(
        self,
        noteGuids: list[str],
    ) -> int:
        """Remove several notes for good. Legacy: last in 1.25."""
        return cast(int, self._call("expungeNotes", {"noteGuids": noteGuids}))

    def expungeInactiveNotes(
        self,
    ) -> int:
        """Empty the trash. Legacy: last in 1.25."""
        return cast(int, self._call("expungeInactiveNotes", {}))

    def createSharedNotebook(
        self,
        sharedNotebook: SharedNotebook,
    ) -> SharedNotebook:
        """Share a notebook with one address. Legacy: last in 1.25."""
        return cast(SharedNotebook, self._call("createSharedNotebook", {"sharedNotebook": sharedNotebook}))

    def setSharedNotebookRecipientSettings(
        self,
        sharedNotebookId: int,
        recipientSettings: SharedNotebookRecipientSettings,
    ) -> int:
        """Set a recipient's reminder settings for one share. Legacy: last in 1.25."""
        return cast(int, self._call("setSharedNotebookRecipientSettings", {"sharedNotebookId": sharedNotebookId, "recipientSettings": recipientSettings}))

    def sendMessageToSharedNotebookMembers(
        self,
        notebookGuid: str,
        messageText: str,
        recipients: list[str],
    ) -> int:
        """Mail the people that a notebook is shared with. Legacy: last in 1.25."""
        return cast(int, self._call("sendMessageToSharedNotebookMembers", {"notebookGuid": notebookGuid, "messageText": messageText, "recipients": recipients}))

    def expungeSharedNotebooks(
        self,
        sharedNotebookIds: list[int],
    ) -> int:
        """Withdraw shares. Legacy: last in 1.25."""
        return cast(int, self._call("expungeSharedNotebooks", {"sharedNotebookIds": sharedNotebookIds}))
