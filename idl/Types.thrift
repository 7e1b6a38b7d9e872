// The data model: users, notebooks, notes, attachments, tags and shares.

namespace py edam_thrift.type

const string CLASSIFICATION_RECIPE_USER_NON_RECIPE = "000"
const string CLASSIFICATION_RECIPE_USER_RECIPE = "001"
const string CLASSIFICATION_RECIPE_SERVICE_RECIPE = "002"

const string EDAM_NOTE_SOURCE_WEB_CLIP = "web.clip"
const string EDAM_NOTE_SOURCE_WEB_CLIP_SIMPLIFIED = "Clearly"
const string EDAM_NOTE_SOURCE_MAIL_CLIP = "mail.clip"
const string EDAM_NOTE_SOURCE_MAIL_SMTP_GATEWAY = "mail.smtp"

/** A user's standing on the service; ServiceLevel replaced it for plans. */
enum PrivilegeLevel {
  NORMAL = 1
  PREMIUM = 3
  VIP = 5
  MANAGER = 7
  SUPPORT = 8
  ADMIN = 9
}

/** The plan that an account is on. */
enum ServiceLevel {
  BASIC = 1
  PLUS = 2
  PREMIUM = 3
  BUSINESS = 4
}

/** The language of a saved search. USER is the search grammar. */
enum QueryFormat {
  USER = 1
  SEXP = 2
}

/** What a list of notes is sorted by. */
enum NoteSortOrder {
  CREATED = 1
  UPDATED = 2
  RELEVANCE = 3
  UPDATE_SEQUENCE_NUMBER = 4
  TITLE = 5
}

/** The state of a paid subscription. */
enum PremiumOrderStatus {
  NONE = 0
  PENDING = 1
  ACTIVE = 2
  FAILED = 3
  CANCELLATION_PENDING = 4
  CANCELED = 5
}

/** What a share lets its recipient do in a notebook. */
enum SharedNotebookPrivilegeLevel {
  READ_NOTEBOOK = 0
  MODIFY_NOTEBOOK_PLUS_ACTIVITY = 1
  READ_NOTEBOOK_PLUS_ACTIVITY = 2
  GROUP = 3
  FULL_ACCESS = 4
  BUSINESS_FULL_ACCESS = 5
}

/** What a share lets its recipient do with one note. */
enum SharedNotePrivilegeLevel {
  READ_NOTE = 0
  MODIFY_NOTE = 1
  FULL_ACCESS = 2
}

/** A user's role in a group that someone else pays for. */
enum SponsoredGroupRole {
  GROUP_MEMBER = 1
  GROUP_ADMIN = 2
  GROUP_OWNER = 3
}

/** A member's role in a business. */
enum BusinessUserRole {
  ADMIN = 1
  NORMAL = 2
}

/** Whether a member of a business can still log in to it. */
enum BusinessUserStatus {
  ACTIVE = 1
  DEACTIVATED = 2
}

/** Which of a notebook's shares a restriction covers. */
enum SharedNotebookInstanceRestrictions {
  ASSIGNED = 1
  NO_SHARED_NOTEBOOKS = 2
}

/** Whether reminders are mailed. */
enum ReminderEmailConfig {
  DO_NOT_SEND = 1
  SEND_DAILY_EMAIL = 2
}

/** How far an invitation to a business has come. */
enum BusinessInvitationStatus {
  APPROVED = 0
  REQUESTED = 1
  REDEEMED = 2
}

/** The kind of address that a contact holds. */
enum ContactType {
  EVERNOTE = 1
  SMS = 2
  FACEBOOK = 3
  EMAIL = 4
  TWITTER = 5
  LINKEDIN = 6
}

/** The kinds of thing that can be shared. */
enum EntityType {
  NOTE = 1
  NOTEBOOK = 2
  WORKSPACE = 3
}

/** Whether a shared notebook is in its recipient's own list. */
enum RecipientStatus {
  NOT_IN_MY_LIST = 1
  IN_MY_LIST = 2
  IN_MY_LIST_AND_DEFAULT_NOTEBOOK = 3
}

/** Whether a notebook may move into a workspace, or why not. */
enum CanMoveToContainerStatus {
  CAN_BE_MOVED = 1
  INSUFFICIENT_ENTITY_PRIVILEGE = 2
  INSUFFICIENT_CONTAINER_PRIVILEGE = 3
}

/** The kind of outside material offered as related. */
enum RelatedContentType {
  NEWS_ARTICLE = 1
  PROFILE_PERSON = 2
  PROFILE_ORGANIZATION = 3
  REFERENCE_MATERIAL = 4
}

/** How outside material may be opened. */
enum RelatedContentAccess {
  NOT_ACCESSIBLE = 0
  DIRECT_LINK_ACCESS_OK = 1
  DIRECT_LINK_LOGIN_REQUIRED = 2
  DIRECT_LINK_EMBEDDED_VIEW = 3
}

/** Which identifier a UserIdentity holds. */
enum UserIdentityType {
  EVERNOTE_USERID = 1
  EMAIL = 2
  IDENTITYID = 3
}

/** Bytes with their MD5 and size. Listings leave the body out. */
struct Data {
  1: optional binary bodyHash
  2: optional i32 size
  3: optional binary body
}

/** A user's preferences and bookkeeping. */
struct UserAttributes {
  1: optional string defaultLocationName
  2: optional double defaultLatitude
  3: optional double defaultLongitude
  4: optional bool preactivation
  5: optional list<string> viewedPromotions
  6: optional string incomingEmailAddress
  7: optional list<string> recentMailedAddresses
  9: optional string comments
  11: optional i64 dateAgreedToTermsOfService
  12: optional i32 maxReferrals
  13: optional i32 referralCount
  14: optional string refererCode
  15: optional i64 sentEmailDate
  16: optional i32 sentEmailCount
  17: optional i32 dailyEmailLimit
  18: optional i64 emailOptOutDate
  19: optional i64 partnerEmailOptInDate
  20: optional string preferredLanguage
  21: optional string preferredCountry
  22: optional bool clipFullPage
  23: optional string twitterUserName
  24: optional string twitterId
  25: optional string groupName
  26: optional string recognitionLanguage
  27: optional i64 customerProfileId  // Legacy: last in 1.21.
  28: optional string referralProof
  29: optional bool educationalDiscount
  30: optional string businessAddress
  31: optional bool hideSponsorBilling
  32: optional bool taxExempt  // Legacy: last in 1.25.
  33: optional bool useEmailAutoFiling
  34: optional ReminderEmailConfig reminderEmailConfig
  35: optional i64 emailAddressLastConfirmed
  36: optional i64 passwordUpdated
  37: optional bool salesforcePushEnabled
  38: optional bool shouldLogClientEvent
  39: optional bool optOutMachineLearning
}

/** A member's entry in the directory of a business. */
struct BusinessUserAttributes {
  1: optional string title
  2: optional string location
  3: optional string department
  4: optional string mobilePhone
  5: optional string linkedInProfileUrl
  6: optional string workPhone
  7: optional i64 companyStartDate
}

/** Billing state and the upload cycle. */
struct Accounting {
  1: optional i64 uploadLimit  // Legacy: last in 1.25.
  2: optional i64 uploadLimitEnd
  3: optional i64 uploadLimitNextMonth
  4: optional PremiumOrderStatus premiumServiceStatus
  5: optional string premiumOrderNumber
  6: optional string premiumCommerceService
  7: optional i64 premiumServiceStart
  8: optional string premiumServiceSKU
  9: optional i64 lastSuccessfulCharge
  10: optional i64 lastFailedCharge
  11: optional string lastFailedChargeReason
  12: optional i64 nextPaymentDue
  13: optional i64 premiumLockUntil
  14: optional i64 updated
  16: optional string premiumSubscriptionNumber
  17: optional i64 lastRequestedCharge
  18: optional string currency
  19: optional i32 unitPrice
  20: optional i32 businessId
  21: optional string businessName
  22: optional BusinessUserRole businessRole
  23: optional i32 unitDiscount
  24: optional i64 nextChargeDate
  25: optional i32 availablePoints
}

/** The business that a user belongs to. */
struct BusinessUserInfo {
  1: optional i32 businessId
  2: optional string businessName
  3: optional BusinessUserRole role
  4: optional string email
  5: optional i64 updated
}

/** The quotas of a plan. */
struct AccountLimits {
  1: optional i32 userMailLimitDaily
  2: optional i64 noteSizeMax
  3: optional i64 resourceSizeMax
  4: optional i32 userLinkedNotebookMax
  5: optional i64 uploadLimit
  6: optional i32 userNoteCountMax
  7: optional i32 userNotebookCountMax
  8: optional i32 userTagCountMax
  9: optional i32 noteTagCountMax
  10: optional i32 userSavedSearchesMax
  11: optional i32 noteResourceCountMax
}

/** The state of a user's subscription. Legacy: last in 1.25. */
struct PremiumInfo {
  1: required i64 currentTime
  2: required bool premium
  3: required bool premiumRecurring
  4: optional i64 premiumExpirationDate
  5: required bool premiumExtendable
  6: required bool premiumPending
  7: required bool premiumCancellationPending
  8: required bool canPurchaseUploadAllowance
  9: optional string sponsoredGroupName
  10: optional SponsoredGroupRole sponsoredGroupRole
  11: optional bool premiumUpgradable
  12: optional bool businessAdmin  // Legacy: last in 1.21.
}

/** An account's owner. */
struct User {
  1: optional i32 id
  2: optional string username
  3: optional string email
  4: optional string name
  6: optional string timezone
  7: optional PrivilegeLevel privilege
  9: optional i64 created
  10: optional i64 updated
  11: optional i64 deleted
  13: optional bool active
  14: optional string shardId
  15: optional UserAttributes attributes
  16: optional Accounting accounting
  17: optional PremiumInfo premiumInfo  // Legacy: last in 1.25.
  18: optional BusinessUserInfo businessUserInfo
  19: optional string photoUrl
  20: optional i64 photoLastUpdated
  21: optional ServiceLevel serviceLevel
  22: optional AccountLimits accountLimits
}

/** A way to reach a person. */
struct Contact {
  1: optional string name
  2: optional string id
  3: optional ContactType type
  4: optional string photoUrl
  5: optional i64 photoLastUpdated
  6: optional binary messagingPermit
  7: optional i64 messagingPermitExpires
}

/** A contact, tied to a user once that is known. */
struct Identity {
  1: required i64 id
  2: optional Contact contact
  3: optional i32 userId
  4: optional bool deactivated
  5: optional bool sameBusiness
  6: optional bool blocked
  7: optional bool userConnected
  8: optional i64 eventId
}

/** A label for notes. Names are unique in an account, whatever their case. */
struct Tag {
  1: optional string guid
  2: optional string name
  3: optional string parentGuid
  4: optional i32 updateSequenceNum
}

/** A map that travels as its keys alone unless the values are asked for. */
struct LazyMap {
  1: optional set<string> keysOnly
  2: optional map<string, string> fullMap
}

/** Where an attachment came from, and its file name. */
struct ResourceAttributes {
  1: optional string sourceURL
  2: optional i64 timestamp
  3: optional double latitude
  4: optional double longitude
  5: optional double altitude
  6: optional string cameraMake
  7: optional string cameraModel
  8: optional bool clientWillIndex
  9: optional string recoType
  10: optional string fileName
  11: optional bool attachment
  12: optional LazyMap applicationData
}

/** An attachment. The note's content places it by the MD5 of its data. */
struct Resource {
  1: optional string guid
  2: optional string noteGuid
  3: optional Data data
  4: optional string mime
  5: optional i16 width
  6: optional i16 height
  7: optional i16 duration
  8: optional bool active
  9: optional Data recognition
  11: optional ResourceAttributes attributes
  12: optional i32 updateSequenceNum
  13: optional Data alternateData
}

/** The optional, searchable facts about a note. */
struct NoteAttributes {
  1: optional i64 subjectDate
  10: optional double latitude
  11: optional double longitude
  12: optional double altitude
  13: optional string author
  14: optional string source
  15: optional string sourceURL
  16: optional string sourceApplication
  17: optional i64 shareDate
  18: optional i64 reminderOrder
  19: optional i64 reminderDoneTime
  20: optional i64 reminderTime
  21: optional string placeName
  22: optional string contentClass
  23: optional LazyMap applicationData
  24: optional string lastEditedBy
  26: optional map<string, string> classifications
  27: optional i32 creatorId
  28: optional i32 lastEditorId
  29: optional bool sharedWithBusiness
  30: optional string conflictSourceNoteGuid
  31: optional i32 noteTitleQuality
}

/** One person's access to one note. */
struct SharedNote {
  1: optional i32 sharerUserID
  2: optional Identity recipientIdentity
  3: optional SharedNotePrivilegeLevel privilege
  4: optional i64 serviceCreated
  5: optional i64 serviceUpdated
  6: optional i64 serviceAssigned
}

/** What the caller may not do with a note. */
struct NoteRestrictions {
  1: optional bool noUpdateTitle
  2: optional bool noUpdateContent
  3: optional bool noEmail
  4: optional bool noShare
  5: optional bool noSharePublicly
}

/** The quotas of the account that owns a note. */
struct NoteLimits {
  1: optional i32 noteResourceCountMax
  2: optional i64 uploadLimit
  3: optional i64 resourceSizeMax
  4: optional i64 noteSizeMax
  5: optional i64 uploaded
}

/** A note. Times are milliseconds since 1970; a note in the trash is not `active`. */
struct Note {
  1: optional string guid
  2: optional string title
  3: optional string content
  4: optional binary contentHash
  5: optional i32 contentLength
  6: optional i64 created
  7: optional i64 updated
  8: optional i64 deleted
  9: optional bool active
  10: optional i32 updateSequenceNum
  11: optional string notebookGuid
  12: optional list<string> tagGuids
  13: optional list<Resource> resources
  14: optional NoteAttributes attributes
  15: optional list<string> tagNames
  16: optional list<SharedNote> sharedNotes
  17: optional NoteRestrictions restrictions
  18: optional NoteLimits limits
}

/** Where and how a notebook is shown to the public. */
struct Publishing {
  1: optional string uri
  2: optional NoteSortOrder order
  3: optional bool ascending
  4: optional string publicDescription
}

/** How a notebook appears in the library of a business. */
struct BusinessNotebook {
  1: optional string notebookDescription
  2: optional SharedNotebookPrivilegeLevel privilege
  3: optional bool recommended
}

/** Which notebooks a saved search covers. */
struct SavedSearchScope {
  1: optional bool includeAccount
  2: optional bool includePersonalLinkedNotebooks
  3: optional bool includeBusinessLinkedNotebooks
}

/** A named query. */
struct SavedSearch {
  1: optional string guid
  2: optional string name
  3: optional string query
  4: optional QueryFormat format
  5: optional i32 updateSequenceNum
  6: optional SavedSearchScope scope
}

/** A recipient's reminder settings for one share. */
struct SharedNotebookRecipientSettings {
  1: optional bool reminderNotifyEmail
  2: optional bool reminderNotifyInApp
}

/** A recipient's own settings for a shared notebook. */
struct NotebookRecipientSettings {
  1: optional bool reminderNotifyEmail
  2: optional bool reminderNotifyInApp
  3: optional bool inMyList
  4: optional string stack
  5: optional RecipientStatus recipientStatus
}

/** The owner's record of sharing a notebook with one person. */
struct SharedNotebook {
  1: optional i64 id
  2: optional i32 userId
  3: optional string notebookGuid
  4: optional string email
  5: optional bool notebookModifiable
  6: optional bool requireLogin  // Legacy: last in 1.25.
  7: optional i64 serviceCreated
  8: optional string globalId  // Once named shareKey.
  9: optional string username
  10: optional i64 serviceUpdated
  11: optional SharedNotebookPrivilegeLevel privilege
  12: optional bool allowPreview  // Legacy: last in 1.25.
  13: optional SharedNotebookRecipientSettings recipientSettings
  14: optional i32 sharerUserId
  15: optional string recipientUsername
  16: optional i64 serviceAssigned
  17: optional i32 recipientUserId
  18: optional i64 recipientIdentityId
}

/** Whether a notebook may move into a workspace. */
struct CanMoveToContainerRestrictions {
  1: optional CanMoveToContainerStatus canMoveToContainer
}

/** What the caller may not do in a notebook. */
struct NotebookRestrictions {
  1: optional bool noReadNotes
  2: optional bool noCreateNotes
  3: optional bool noUpdateNotes
  4: optional bool noExpungeNotes
  5: optional bool noShareNotes
  6: optional bool noEmailNotes
  7: optional bool noSendMessageToRecipients
  8: optional bool noUpdateNotebook
  9: optional bool noExpungeNotebook
  10: optional bool noSetDefaultNotebook
  11: optional bool noSetNotebookStack
  12: optional bool noPublishToPublic
  13: optional bool noPublishToBusinessLibrary
  14: optional bool noCreateTags
  15: optional bool noUpdateTags
  16: optional bool noExpungeTags
  17: optional bool noSetParentTag
  18: optional bool noCreateSharedNotebooks
  19: optional SharedNotebookInstanceRestrictions updateWhichSharedNotebookRestrictions
  20: optional SharedNotebookInstanceRestrictions expungeWhichSharedNotebookRestrictions
  21: optional bool noShareNotesWithBusiness
  22: optional bool noRenameNotebook
  23: optional bool noSetInMyList
  24: optional bool noChangeContact
  26: optional CanMoveToContainerRestrictions canMoveToContainerRestrictions
  27: optional bool noSetReminderNotifyEmail
  28: optional bool noSetReminderNotifyInApp
  29: optional bool noSetRecipientSettingsStack
  30: optional bool noCanMoveNote
}

/** A folder of notes. Every account has one that is the default. */
struct Notebook {
  1: optional string guid
  2: optional string name
  5: optional i32 updateSequenceNum
  6: optional bool defaultNotebook
  7: optional i64 serviceCreated
  8: optional i64 serviceUpdated
  10: optional Publishing publishing
  11: optional bool published
  12: optional string stack
  13: optional list<i64> sharedNotebookIds
  14: optional list<SharedNotebook> sharedNotebooks
  15: optional BusinessNotebook businessNotebook
  16: optional User contact
  17: optional NotebookRestrictions restrictions
  18: optional NotebookRecipientSettings recipientSettings
}

/** The recipient's pointer to a shared or public notebook in another account. */
struct LinkedNotebook {
  2: optional string shareName
  3: optional string username
  4: optional string shardId
  5: optional string sharedNotebookGlobalId  // Once named shareKey.
  6: optional string uri
  7: optional string guid
  8: optional i32 updateSequenceNum
  9: optional string noteStoreUrl
  10: optional string webApiUrlPrefix
  11: optional string stack
  12: optional i32 businessId
}

/** Enough about a notebook to offer it to a user. */
struct NotebookDescriptor {
  1: optional string guid
  2: optional string notebookDisplayName
  3: optional string contactName
  4: optional bool hasSharedNotebook
  5: optional i32 joinedUserCount
}

/** What colleagues can see of a user. */
struct UserProfile {
  1: optional i32 id
  2: optional string name
  3: optional string email
  4: optional string username
  5: optional BusinessUserAttributes attributes
  6: optional i64 joined
  7: optional i64 photoLastUpdated
  8: optional string photoUrl
  9: optional BusinessUserRole role
  10: optional BusinessUserStatus status
}

/** A thumbnail of outside material. */
struct RelatedContentImage {
  1: optional string url
  2: optional i32 width
  3: optional i32 height
  4: optional double pixelRatio
  5: optional i32 fileSize
}

/** Outside material that bears on a note. */
struct RelatedContent {
  1: optional string contentId
  2: optional string title
  3: optional string url
  4: optional string sourceId
  5: optional string sourceUrl
  6: optional string sourceFaviconUrl
  7: optional string sourceName
  8: optional i64 date
  9: optional string teaser
  10: optional list<RelatedContentImage> thumbnails
  11: optional RelatedContentType contentType
  12: optional RelatedContentAccess accessType
  13: optional string visibleUrl
  14: optional string clipUrl
  15: optional Contact contact
  16: optional list<string> authors
}

/** An invitation, or a request, to join a business. */
struct BusinessInvitation {
  1: optional i32 businessId
  2: optional string email
  3: optional BusinessUserRole role
  4: optional BusinessInvitationStatus status
  5: optional i32 requesterId
  6: optional bool fromWorkChat
  7: optional i64 created
  8: optional i64 mostRecentReminder
}

/** A person, by user id, e-mail address or identity id. */
struct UserIdentity {
  1: optional UserIdentityType type
  2: optional string stringIdentifier
  3: optional i64 longIdentifier
}
