// The contents of an account. Served by the shard that holds it.

include "Errors.thrift"
include "Types.thrift"
include "UserStore.thrift"

namespace py edam_thrift.notestore

/** Notebook privileges, ordered so that they compare. */
enum ShareRelationshipPrivilegeLevel {
  READ_NOTEBOOK = 0
  READ_NOTEBOOK_PLUS_ACTIVITY = 10
  MODIFY_NOTEBOOK_PLUS_ACTIVITY = 20
  FULL_ACCESS = 30
}

/** How far an account has changed, and whether old cursors still hold. */
struct SyncState {
  1: required i64 currentTime
  2: required i64 fullSyncBefore
  3: required i32 updateCount
  4: optional i64 uploaded
  5: optional i64 userLastUpdated
  6: optional i64 userMaxMessageEventId
}

/** The changes in a range of update sequence numbers, without bodies. */
struct SyncChunk {
  1: required i64 currentTime
  2: optional i32 chunkHighUSN
  3: required i32 updateCount
  4: optional list<Types.Note> notes
  5: optional list<Types.Notebook> notebooks
  6: optional list<Types.Tag> tags
  7: optional list<Types.SavedSearch> searches
  8: optional list<Types.Resource> resources
  9: optional list<string> expungedNotes
  10: optional list<string> expungedNotebooks
  11: optional list<string> expungedTags
  12: optional list<string> expungedSearches
  13: optional list<Types.LinkedNotebook> linkedNotebooks
  14: optional list<string> expungedLinkedNotebooks
}

/** What a sync chunk should hold. Anything unset is left out. */
struct SyncChunkFilter {
  1: optional bool includeNotes
  2: optional bool includeNoteResources
  3: optional bool includeNoteAttributes
  4: optional bool includeNotebooks
  5: optional bool includeTags
  6: optional bool includeSearches
  7: optional bool includeResources
  8: optional bool includeLinkedNotebooks
  9: optional bool includeExpunged
  10: optional bool includeNoteApplicationDataFullMap
  11: optional string requireNoteContentClass
  12: optional bool includeResourceApplicationDataFullMap
  13: optional bool includeNoteResourceApplicationDataFullMap
  15: optional set<string> notebookGuids
  16: optional bool omitSharedNotebooks
  17: optional bool includeSharedNotes
}

/** A search: words in the search grammar, a scope and an order. */
struct NoteFilter {
  1: optional Types.NoteSortOrder order
  2: optional bool ascending
  3: optional string words
  4: optional string notebookGuid
  5: optional list<string> tagGuids
  6: optional string timeZone
  7: optional bool inactive
  8: optional string emphasized
  9: optional bool includeAllReadableNotebooks
  10: optional string context
  11: optional string rawWords
  12: optional binary searchContextBytes
  15: optional bool includeAllReadableWorkspaces
}

/** One page of search results, as notes without bodies. */
struct NoteList {
  1: required i32 startIndex
  2: required i32 totalNotes
  3: required list<Types.Note> notes
  4: optional list<string> stoppedWords
  5: optional list<string> searchedWords
  6: optional i32 updateCount
  7: optional binary searchContextBytes
  8: optional string debugInfo
}

/** The fields of a note that a NotesMetadataResultSpec asked for. */
struct NoteMetadata {
  1: required string guid
  2: optional string title
  5: optional i32 contentLength
  6: optional i64 created
  7: optional i64 updated
  8: optional i64 deleted
  10: optional i32 updateSequenceNum
  11: optional string notebookGuid
  12: optional list<string> tagGuids
  14: optional Types.NoteAttributes attributes
  20: optional string largestResourceMime
  21: optional i32 largestResourceSize
}

/** One page of search results, as metadata. */
struct NotesMetadataList {
  1: required i32 startIndex
  2: required i32 totalNotes
  3: required list<NoteMetadata> notes
  4: optional list<string> stoppedWords
  5: optional list<string> searchedWords
  6: optional i32 updateCount
  7: optional binary searchContextBytes
  9: optional string debugInfo
}

/** Which fields search results should carry. */
struct NotesMetadataResultSpec {
  2: optional bool includeTitle
  5: optional bool includeContentLength
  6: optional bool includeCreated
  7: optional bool includeUpdated
  8: optional bool includeDeleted
  10: optional bool includeUpdateSequenceNum
  11: optional bool includeNotebookGuid
  12: optional bool includeTagGuids
  14: optional bool includeAttributes
  20: optional bool includeLargestResourceMime
  21: optional bool includeLargestResourceSize
}

/** How many matches each notebook and tag has. */
struct NoteCollectionCounts {
  1: optional map<string, i32> notebookCounts
  2: optional map<string, i32> tagCounts
  3: optional i32 trashCount
}

/** Which bodies and extras should come with a note. */
struct NoteResultSpec {
  1: optional bool includeContent
  2: optional bool includeResourcesData
  3: optional bool includeResourcesRecognition
  4: optional bool includeResourcesAlternateData
  5: optional bool includeSharedNotes
  6: optional bool includeNoteAppDataValues
  7: optional bool includeResourceAppDataValues
  8: optional bool includeAccountLimits
}

/** A note to mail, by GUID or in full, and its recipients. */
struct NoteEmailParameters {
  1: optional string guid
  2: optional Types.Note note
  3: optional list<string> toAddresses
  4: optional list<string> ccAddresses
  5: optional string subject
  6: optional string message
}

/** An earlier version of a note. */
struct NoteVersionId {
  1: required i32 updateSequenceNum
  2: required i64 updated
  3: required i64 saved
  4: required string title
  5: optional i32 lastEditorId
}

/** The note or text to find relatives of. */
struct RelatedQuery {
  1: optional string noteGuid
  2: optional string plainText
  3: optional NoteFilter filter
  4: optional string referenceUri
  5: optional string context
  6: optional string cacheKey
}

/** What was found to be related. */
struct RelatedResult {
  1: optional list<Types.Note> notes
  2: optional list<Types.Notebook> notebooks
  3: optional list<Types.Tag> tags
  4: optional list<Types.NotebookDescriptor> containingNotebooks
  5: optional string debugInfo
  6: optional list<Types.UserProfile> experts
  7: optional list<Types.RelatedContent> relatedContent
  8: optional string cacheKey
  9: optional i32 cacheExpires
}

/** How many related things of each kind to return. */
struct RelatedResultSpec {
  1: optional i32 maxNotes
  2: optional i32 maxNotebooks
  3: optional i32 maxTags
  4: optional bool writableNotebooksOnly
  5: optional bool includeContainingNotebooks
  6: optional bool includeDebugInfo
  7: optional i32 maxExperts
  8: optional i32 maxRelatedContent
  9: optional set<Types.RelatedContentType> relatedContentTypes
}

/** Whether the update happened, and the note as the service now has it. */
struct UpdateNoteIfUsnMatchesResult {
  1: optional Types.Note note
  2: optional bool updated
}

/** The notebook privileges that the caller may not grant. */
struct ShareRelationshipRestrictions {
  1: optional bool noSetReadOnly
  2: optional bool noSetReadPlusActivity
  3: optional bool noSetModify
  4: optional bool noSetFullAccess
}

/** A notebook invitation that is still open. */
struct InvitationShareRelationship {
  1: optional string displayName
  2: optional Types.UserIdentity recipientUserIdentity
  3: optional ShareRelationshipPrivilegeLevel privilege
  5: optional i32 sharerUserId
}

/** A person who has joined a notebook. */
struct MemberShareRelationship {
  1: optional string displayName
  2: optional i32 recipientUserId
  3: optional ShareRelationshipPrivilegeLevel bestPrivilege
  4: optional ShareRelationshipPrivilegeLevel individualPrivilege
  5: optional ShareRelationshipRestrictions restrictions
  6: optional i32 sharerUserId
}

/** Everyone invited to, or in, a notebook. */
struct ShareRelationships {
  1: optional list<InvitationShareRelationship> invitations
  2: optional list<MemberShareRelationship> memberships
  3: optional ShareRelationshipRestrictions invitationRestrictions
}

/** A batch of changes to a notebook's shares. */
struct ManageNotebookSharesParameters {
  1: optional string notebookGuid
  2: optional string inviteMessage
  3: optional list<MemberShareRelationship> membershipsToUpdate
  4: optional list<InvitationShareRelationship> invitationsToCreateOrUpdate
  5: optional list<Types.UserIdentity> unshares
}

/** Why one change to a notebook's shares failed. */
struct ManageNotebookSharesError {
  1: optional Types.UserIdentity userIdentity
  2: optional Errors.EDAMUserException userException
  3: optional Errors.EDAMNotFoundException notFoundException
}

/** The failures in a batch of changes to a notebook's shares. */
struct ManageNotebookSharesResult {
  1: optional list<ManageNotebookSharesError> errors
}

/** A note, its recipients and their privilege. */
struct SharedNoteTemplate {
  1: optional string noteGuid
  2: optional list<Types.Contact> recipientContacts
  3: optional Types.SharedNotePrivilegeLevel privilege
  4: optional i64 recipientThreadId
}

/** A notebook, its recipients and their privilege. */
struct NotebookShareTemplate {
  1: optional string notebookGuid
  2: optional list<Types.Contact> recipientContacts
  3: optional Types.SharedNotebookPrivilegeLevel privilege
  4: optional i64 recipientThreadId
}

/** The shares that a template produced. */
struct CreateOrUpdateNotebookSharesResult {
  1: optional i32 updateSequenceNum
  2: optional list<Types.SharedNotebook> matchingShares
}

/** The note privileges that the caller may not grant. */
struct NoteShareRelationshipRestrictions {
  1: optional bool noSetReadNote
  2: optional bool noSetModifyNote
  3: optional bool noSetFullAccess
}

/** A person who has access to a note. */
struct NoteMemberShareRelationship {
  1: optional string displayName
  2: optional i32 recipientUserId
  3: optional Types.SharedNotePrivilegeLevel privilege
  4: optional NoteShareRelationshipRestrictions restrictions
  5: optional i32 sharerUserId
}

/** A note invitation that is still open. */
struct NoteInvitationShareRelationship {
  1: optional string displayName
  2: optional i64 recipientIdentityId
  3: optional Types.SharedNotePrivilegeLevel privilege
  5: optional i32 sharerUserId
}

/** Everyone invited to, or with access to, a note. */
struct NoteShareRelationships {
  1: optional list<NoteInvitationShareRelationship> invitations
  2: optional list<NoteMemberShareRelationship> memberships
  3: optional NoteShareRelationshipRestrictions invitationRestrictions
}

/** A batch of changes to a note's shares. */
struct ManageNoteSharesParameters {
  1: optional string noteGuid
  2: optional list<NoteMemberShareRelationship> membershipsToUpdate
  3: optional list<NoteInvitationShareRelationship> invitationsToUpdate
  4: optional list<i32> membershipsToUnshare
  5: optional list<i64> invitationsToUnshare
}

/** Why one change to a note's shares failed. */
struct ManageNoteSharesError {
  1: optional i64 identityID
  2: optional i32 userID
  3: optional Errors.EDAMUserException userException
  4: optional Errors.EDAMNotFoundException notFoundException
}

/** The failures in a batch of changes to a note's shares. */
struct ManageNoteSharesResult {
  1: optional list<ManageNoteSharesError> errors
}

/** How much a client has been used. Legacy: last in 1.25. */
struct ClientUsageMetrics {
  1: optional i32 sessions
}

service NoteStore {
  /** The account's update count: the cheap way to learn that nothing changed. */
  SyncState getSyncState(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The changes after a USN, limited to the kinds in the filter. */
  SyncChunk getFilteredSyncChunk(
    1: string authenticationToken
    2: i32 afterUSN
    3: i32 maxEntries
    4: SyncChunkFilter filter
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** getSyncState for a linked notebook. Call the owner's shard with your own token. */
  SyncState getLinkedNotebookSyncState(
    1: string authenticationToken
    2: Types.LinkedNotebook linkedNotebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** A linked notebook's changes. Call the owner's shard with your own token. */
  SyncChunk getLinkedNotebookSyncChunk(
    1: string authenticationToken
    2: Types.LinkedNotebook linkedNotebook
    3: i32 afterUSN
    4: i32 maxEntries
    5: bool fullSyncOnly
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Every notebook in the account. */
  list<Types.Notebook> listNotebooks(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The notebooks that a business token can read. */
  list<Types.Notebook> listAccessibleBusinessNotebooks(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** One notebook. */
  Types.Notebook getNotebook(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The notebook that takes notes which name none. */
  Types.Notebook getDefaultNotebook(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Add a notebook. */
  Types.Notebook createNotebook(
    1: string authenticationToken
    2: Types.Notebook notebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Change a notebook; returns its new USN. */
  i32 updateNotebook(
    1: string authenticationToken
    2: Types.Notebook notebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove a notebook for good. The last one cannot go. */
  i32 expungeNotebook(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Every tag in the account. */
  list<Types.Tag> listTags(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The tags in use in one notebook. */
  list<Types.Tag> listTagsByNotebook(
    1: string authenticationToken
    2: string notebookGuid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One tag. */
  Types.Tag getTag(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Add a tag. */
  Types.Tag createTag(
    1: string authenticationToken
    2: Types.Tag tag
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Rename or move a tag; returns its new USN. */
  i32 updateTag(
    1: string authenticationToken
    2: Types.Tag tag
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Take a tag off every note, and keep the tag. */
  void untagAll(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove a tag for good. */
  i32 expungeTag(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Every saved search. */
  list<Types.SavedSearch> listSearches(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** One saved search. */
  Types.SavedSearch getSearch(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Add a saved search. */
  Types.SavedSearch createSearch(
    1: string authenticationToken
    2: Types.SavedSearch search
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Change a saved search; returns its new USN. */
  i32 updateSearch(
    1: string authenticationToken
    2: Types.SavedSearch search
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove a saved search for good. */
  i32 expungeSearch(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Where a note stands in the results of a search. */
  i32 findNoteOffset(
    1: string authenticationToken
    2: NoteFilter filter
    3: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One page of a search, at most 250 notes. */
  NotesMetadataList findNotesMetadata(
    1: string authenticationToken
    2: NoteFilter filter
    3: i32 offset
    4: i32 maxNotes
    5: NotesMetadataResultSpec resultSpec
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The matches of a search, counted by notebook and tag. */
  NoteCollectionCounts findNoteCounts(
    1: string authenticationToken
    2: NoteFilter filter
    3: bool withTrash
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One note, with the bodies and extras that the spec asks for. */
  Types.Note getNoteWithResultSpec(
    1: string authenticationToken
    2: string guid
    3: NoteResultSpec resultSpec
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One note, with the bodies that the flags ask for. */
  Types.Note getNote(
    1: string authenticationToken
    2: string guid
    3: bool withContent
    4: bool withResourcesData
    5: bool withResourcesRecognition
    6: bool withResourcesAlternateData
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** All of a note's application data. */
  Types.LazyMap getNoteApplicationData(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One value of a note's application data. */
  string getNoteApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Set one value of a note's application data; returns the new USN. */
  i32 setNoteApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
    4: string value
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove one value of a note's application data; returns the new USN. */
  i32 unsetNoteApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** A note's ENML. */
  string getNoteContent(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The plain text that a note is searched by. */
  string getNoteSearchText(
    1: string authenticationToken
    2: string guid
    3: bool noteOnly
    4: bool tokenizeForIndexing
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The plain text that an attachment is searched by. */
  string getResourceSearchText(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The names of a note's tags. */
  list<string> getNoteTagNames(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Add a note. The reply has no bodies. */
  Types.Note createNote(
    1: string authenticationToken
    2: Types.Note note
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Overwrite a note, whatever its USN. Unset lists and content are kept. */
  Types.Note updateNote(
    1: string authenticationToken
    2: Types.Note note
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Move a note to the trash; returns its new USN. */
  i32 deleteNote(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove a note for good. */
  i32 expungeNote(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Copy a note and its attachments into a notebook. */
  Types.Note copyNote(
    1: string authenticationToken
    2: string noteGuid
    3: string toNotebookGuid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The earlier versions that the service kept of a note. */
  list<NoteVersionId> listNoteVersions(
    1: string authenticationToken
    2: string noteGuid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One earlier version of a note, for paying users. */
  Types.Note getNoteVersion(
    1: string authenticationToken
    2: string noteGuid
    3: i32 updateSequenceNum
    4: bool withResourcesData
    5: bool withResourcesRecognition
    6: bool withResourcesAlternateData
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One attachment, with the parts that the flags ask for. */
  Types.Resource getResource(
    1: string authenticationToken
    2: string guid
    3: bool withData
    4: bool withRecognition
    5: bool withAttributes
    6: bool withAlternateData
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** All of an attachment's application data. */
  Types.LazyMap getResourceApplicationData(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** One value of an attachment's application data. */
  string getResourceApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Set one value of an attachment's application data; returns the new USN. */
  i32 setResourceApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
    4: string value
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove one value of an attachment's application data; returns the new USN. */
  i32 unsetResourceApplicationDataEntry(
    1: string authenticationToken
    2: string guid
    3: string key
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Change an attachment's metadata, never its bytes; returns the new USN. */
  i32 updateResource(
    1: string authenticationToken
    2: Types.Resource resource
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** An attachment's bytes. */
  binary getResourceData(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** A note's attachment, by the MD5 that its ENML names. */
  Types.Resource getResourceByHash(
    1: string authenticationToken
    2: string noteGuid
    3: binary contentHash
    4: bool withData
    5: bool withRecognition
    6: bool withAlternateData
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The XML index of the words seen in an attachment. */
  binary getResourceRecognition(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** An attachment's other form, such as a searchable PDF. */
  binary getResourceAlternateData(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** An attachment's attributes. */
  Types.ResourceAttributes getResourceAttributes(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** A published notebook, with no token. */
  Types.Notebook getPublicNotebook(
    1: i32 userId
    2: string publicUri
  ) throws (
    1: Errors.EDAMSystemException systemException
    2: Errors.EDAMNotFoundException notFoundException
  )

  /** Share a notebook with one person, and mail them. */
  Types.SharedNotebook shareNotebook(
    1: string authenticationToken
    2: Types.SharedNotebook sharedNotebook
    3: string message
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Share a notebook with several people at once. */
  CreateOrUpdateNotebookSharesResult createOrUpdateNotebookShares(
    1: string authenticationToken
    2: NotebookShareTemplate shareTemplate
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
    4: Errors.EDAMInvalidContactsException invalidContactsException
  )

  /** Change a share's privilege; returns the new USN. */
  i32 updateSharedNotebook(
    1: string authenticationToken
    2: Types.SharedNotebook sharedNotebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Set the caller's own settings for a notebook shared with them. */
  Types.Notebook setNotebookRecipientSettings(
    1: string authenticationToken
    2: string notebookGuid
    3: Types.NotebookRecipientSettings recipientSettings
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Every share of the account's notebooks. */
  list<Types.SharedNotebook> listSharedNotebooks(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Add another account's notebook to this one's list. */
  Types.LinkedNotebook createLinkedNotebook(
    1: string authenticationToken
    2: Types.LinkedNotebook linkedNotebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Rename or restack a linked notebook; returns its new USN. */
  i32 updateLinkedNotebook(
    1: string authenticationToken
    2: Types.LinkedNotebook linkedNotebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Every linked notebook. */
  list<Types.LinkedNotebook> listLinkedNotebooks(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Drop a linked notebook from the list. */
  i32 expungeLinkedNotebook(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** A token for one shared notebook. Call the owner's shard. */
  UserStore.AuthenticationResult authenticateToSharedNotebook(
    1: string shareKeyOrGlobalId
    2: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** The share that a shared-notebook token came from. */
  Types.SharedNotebook getSharedNotebookByAuth(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Mail a note. */
  void emailNote(
    1: string authenticationToken
    2: NoteEmailParameters parameters
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Make a note readable by link; returns the link's key. */
  string shareNote(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Withdraw a note's link. */
  void stopSharingNote(
    1: string authenticationToken
    2: string guid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** A token that reads one note shared by link. */
  UserStore.AuthenticationResult authenticateToSharedNote(
    1: string guid
    2: string noteKey
    3: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Notes, notebooks and tags that resemble a note or some text. */
  RelatedResult findRelated(
    1: string authenticationToken
    2: RelatedQuery query
    3: RelatedResultSpec resultSpec
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Update a note only if nobody has changed it since the USN that it carries. */
  UpdateNoteIfUsnMatchesResult updateNoteIfUsnMatches(
    1: string authenticationToken
    2: Types.Note note
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Change several shares of a notebook. */
  ManageNotebookSharesResult manageNotebookShares(
    1: string authenticationToken
    2: ManageNotebookSharesParameters parameters
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Everyone invited to, or in, a notebook. */
  ShareRelationships getNotebookShares(
    1: string authenticationToken
    2: string notebookGuid
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** getSyncState, reporting how much the client is used. Legacy: last in 1.25. */
  SyncState getSyncStateWithMetrics(
    1: string authenticationToken
    2: ClientUsageMetrics clientMetrics
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The changes after a USN, of every kind. Legacy: last in 1.25. */
  SyncChunk getSyncChunk(
    1: string authenticationToken
    2: i32 afterUSN
    3: i32 maxEntries
    4: bool fullSyncOnly
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** One page of a search, as notes without bodies. Legacy: last in 1.25. */
  NoteList findNotes(
    1: string authenticationToken
    2: NoteFilter filter
    3: i32 offset
    4: i32 maxNotes
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Remove several notes for good. Legacy: last in 1.25. */
  i32 expungeNotes(
    1: string authenticationToken
    2: list<string> noteGuids
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Empty the trash. Legacy: last in 1.25. */
  i32 expungeInactiveNotes(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Share a notebook with one address. Legacy: last in 1.25. */
  Types.SharedNotebook createSharedNotebook(
    1: string authenticationToken
    2: Types.SharedNotebook sharedNotebook
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Set a recipient's reminder settings for one share. Legacy: last in 1.25. */
  i32 setSharedNotebookRecipientSettings(
    1: string authenticationToken
    2: i64 sharedNotebookId
    3: Types.SharedNotebookRecipientSettings recipientSettings
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Mail the people that a notebook is shared with. Legacy: last in 1.25. */
  i32 sendMessageToSharedNotebookMembers(
    1: string authenticationToken
    2: string notebookGuid
    3: string messageText
    4: list<string> recipients
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )

  /** Withdraw shares. Legacy: last in 1.25. */
  i32 expungeSharedNotebooks(
    1: string authenticationToken
    2: list<i64> sharedNotebookIds
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMNotFoundException notFoundException
    3: Errors.EDAMSystemException systemException
  )
}
