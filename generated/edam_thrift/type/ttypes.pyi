# Written by scripts/generate.py from idl/. Do not edit.
from typing import Any, Final, TypeAlias
from edam._struct import Failure, Struct

# Any optional field may be None, but which ones are set depends on the call. As in
# typeshed, a union with Any keeps the field's type without forcing a check at each use.
MaybeNone: TypeAlias = Any

class PrivilegeLevel:
    """A user's standing on the service; ServiceLevel replaced it for plans."""
    NORMAL: Final = 1
    PREMIUM: Final = 3
    VIP: Final = 5
    MANAGER: Final = 7
    SUPPORT: Final = 8
    ADMIN: Final = 9
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class ServiceLevel:
    """The plan that an account is on."""
    BASIC: Final = 1
    PLUS: Final = 2
    PREMIUM: Final = 3
    BUSINESS: Final = 4
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class QueryFormat:
    """The language of a saved search. USER is the search grammar."""
    USER: Final = 1
    SEXP: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class NoteSortOrder:
    """What a list of notes is sorted by."""
    CREATED: Final = 1
    UPDATED: Final = 2
    RELEVANCE: Final = 3
    UPDATE_SEQUENCE_NUMBER: Final = 4
    TITLE: Final = 5
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class PremiumOrderStatus:
    """The state of a paid subscription."""
    NONE: Final = 0
    PENDING: Final = 1
    ACTIVE: Final = 2
    FAILED: Final = 3
    CANCELLATION_PENDING: Final = 4
    CANCELED: Final = 5
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class SharedNotebookPrivilegeLevel:
    """What a share lets its recipient do in a notebook."""
    READ_NOTEBOOK: Final = 0
    MODIFY_NOTEBOOK_PLUS_ACTIVITY: Final = 1
    READ_NOTEBOOK_PLUS_ACTIVITY: Final = 2
    GROUP: Final = 3
    FULL_ACCESS: Final = 4
    BUSINESS_FULL_ACCESS: Final = 5
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class SharedNotePrivilegeLevel:
    """What a share lets its recipient do with one note."""
    READ_NOTE: Final = 0
    MODIFY_NOTE: Final = 1
    FULL_ACCESS: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class SponsoredGroupRole:
    """A user's role in a group that someone else pays for."""
    GROUP_MEMBER: Final = 1
    GROUP_ADMIN: Final = 2
    GROUP_OWNER: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class BusinessUserRole:
    """A member's role in a business."""
    ADMIN: Final = 1
    NORMAL: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class BusinessUserStatus:
    """Whether a member of a business can still log in to it."""
    ACTIVE: Final = 1
    DEACTIVATED: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class SharedNotebookInstanceRestrictions:
    """Which of a notebook's shares a restriction covers."""
    ASSIGNED: Final = 1
    NO_SHARED_NOTEBOOKS: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class ReminderEmailConfig:
    """Whether reminders are mailed."""
    DO_NOT_SEND: Final = 1
    SEND_DAILY_EMAIL: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class BusinessInvitationStatus:
    """How far an invitation to a business has come."""
    APPROVED: Final = 0
    REQUESTED: Final = 1
    REDEEMED: Final = 2
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class ContactType:
    """The kind of address that a contact holds."""
    EVERNOTE: Final = 1
    SMS: Final = 2
    FACEBOOK: Final = 3
    EMAIL: Final = 4
    TWITTER: Final = 5
    LINKEDIN: Final = 6
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class EntityType:
    """The kinds of thing that can be shared."""
    NOTE: Final = 1
    NOTEBOOK: Final = 2
    WORKSPACE: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class RecipientStatus:
    """Whether a shared notebook is in its recipient's own list."""
    NOT_IN_MY_LIST: Final = 1
    IN_MY_LIST: Final = 2
    IN_MY_LIST_AND_DEFAULT_NOTEBOOK: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class CanMoveToContainerStatus:
    """Whether a notebook may move into a workspace, or why not."""
    CAN_BE_MOVED: Final = 1
    INSUFFICIENT_ENTITY_PRIVILEGE: Final = 2
    INSUFFICIENT_CONTAINER_PRIVILEGE: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class RelatedContentType:
    """The kind of outside material offered as related."""
    NEWS_ARTICLE: Final = 1
    PROFILE_PERSON: Final = 2
    PROFILE_ORGANIZATION: Final = 3
    REFERENCE_MATERIAL: Final = 4
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class RelatedContentAccess:
    """How outside material may be opened."""
    NOT_ACCESSIBLE: Final = 0
    DIRECT_LINK_ACCESS_OK: Final = 1
    DIRECT_LINK_LOGIN_REQUIRED: Final = 2
    DIRECT_LINK_EMBEDDED_VIEW: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class UserIdentityType:
    """Which identifier a UserIdentity holds."""
    EVERNOTE_USERID: Final = 1
    EMAIL: Final = 2
    IDENTITYID: Final = 3
    _VALUES_TO_NAMES: dict[int, str]
    _NAMES_TO_VALUES: dict[str, int]

class Data(Struct):
    """Bytes with their MD5 and size. Listings leave the body out."""
    bodyHash: bytes | MaybeNone
    size: int | MaybeNone
    body: bytes | MaybeNone
    def __init__(
        self,
        bodyHash: bytes | None = None,
        size: int | None = None,
        body: bytes | None = None,
    ) -> None: ...

class UserAttributes(Struct):
    """A user's preferences and bookkeeping."""
    defaultLocationName: str | MaybeNone
    defaultLatitude: float | MaybeNone
    defaultLongitude: float | MaybeNone
    preactivation: bool | MaybeNone
    viewedPromotions: list[str] | MaybeNone
    incomingEmailAddress: str | MaybeNone
    recentMailedAddresses: list[str] | MaybeNone
    comments: str | MaybeNone
    dateAgreedToTermsOfService: int | MaybeNone
    maxReferrals: int | MaybeNone
    referralCount: int | MaybeNone
    refererCode: str | MaybeNone
    sentEmailDate: int | MaybeNone
    sentEmailCount: int | MaybeNone
    dailyEmailLimit: int | MaybeNone
    emailOptOutDate: int | MaybeNone
    partnerEmailOptInDate: int | MaybeNone
    preferredLanguage: str | MaybeNone
    preferredCountry: str | MaybeNone
    clipFullPage: bool | MaybeNone
    twitterUserName: str | MaybeNone
    twitterId: str | MaybeNone
    groupName: str | MaybeNone
    recognitionLanguage: str | MaybeNone
    customerProfileId: int | MaybeNone
    referralProof: str | MaybeNone
    educationalDiscount: bool | MaybeNone
    businessAddress: str | MaybeNone
    hideSponsorBilling: bool | MaybeNone
    taxExempt: bool | MaybeNone
    useEmailAutoFiling: bool | MaybeNone
    reminderEmailConfig: int | MaybeNone
    emailAddressLastConfirmed: int | MaybeNone
    passwordUpdated: int | MaybeNone
    salesforcePushEnabled: bool | MaybeNone
    shouldLogClientEvent: bool | MaybeNone
    optOutMachineLearning: bool | MaybeNone
    def __init__(
        self,
        defaultLocationName: str | None = None,
        defaultLatitude: float | None = None,
        defaultLongitude: float | None = None,
        preactivation: bool | None = None,
        viewedPromotions: list[str] | None = None,
        incomingEmailAddress: str | None = None,
        recentMailedAddresses: list[str] | None = None,
        comments: str | None = None,
        dateAgreedToTermsOfService: int | None = None,
        maxReferrals: int | None = None,
        referralCount: int | None = None,
        refererCode: str | None = None,
        sentEmailDate: int | None = None,
        sentEmailCount: int | None = None,
        dailyEmailLimit: int | None = None,
        emailOptOutDate: int | None = None,
        partnerEmailOptInDate: int | None = None,
        preferredLanguage: str | None = None,
        preferredCountry: str | None = None,
        clipFullPage: bool | None = None,
        twitterUserName: str | None = None,
        twitterId: str | None = None,
        groupName: str | None = None,
        recognitionLanguage: str | None = None,
        customerProfileId: int | None = None,
        referralProof: str | None = None,
        educationalDiscount: bool | None = None,
        businessAddress: str | None = None,
        hideSponsorBilling: bool | None = None,
        taxExempt: bool | None = None,
        useEmailAutoFiling: bool | None = None,
        reminderEmailConfig: int | None = None,
        emailAddressLastConfirmed: int | None = None,
        passwordUpdated: int | None = None,
        salesforcePushEnabled: bool | None = None,
        shouldLogClientEvent: bool | None = None,
        optOutMachineLearning: bool | None = None,
    ) -> None: ...

class BusinessUserAttributes(Struct):
    """A member's entry in the directory of a business."""
    title: str | MaybeNone
    location: str | MaybeNone
    department: str | MaybeNone
    mobilePhone: str | MaybeNone
    linkedInProfileUrl: str | MaybeNone
    workPhone: str | MaybeNone
    companyStartDate: int | MaybeNone
    def __init__(
        self,
        title: str | None = None,
        location: str | None = None,
        department: str | None = None,
        mobilePhone: str | None = None,
        linkedInProfileUrl: str | None = None,
        workPhone: str | None = None,
        companyStartDate: int | None = None,
    ) -> None: ...

class Accounting(Struct):
    """Billing state and the upload cycle."""
    uploadLimit: int | MaybeNone
    uploadLimitEnd: int | MaybeNone
    uploadLimitNextMonth: int | MaybeNone
    premiumServiceStatus: int | MaybeNone
    premiumOrderNumber: str | MaybeNone
    premiumCommerceService: str | MaybeNone
    premiumServiceStart: int | MaybeNone
    premiumServiceSKU: str | MaybeNone
    lastSuccessfulCharge: int | MaybeNone
    lastFailedCharge: int | MaybeNone
    lastFailedChargeReason: str | MaybeNone
    nextPaymentDue: int | MaybeNone
    premiumLockUntil: int | MaybeNone
    updated: int | MaybeNone
    premiumSubscriptionNumber: str | MaybeNone
    lastRequestedCharge: int | MaybeNone
    currency: str | MaybeNone
    unitPrice: int | MaybeNone
    businessId: int | MaybeNone
    businessName: str | MaybeNone
    businessRole: int | MaybeNone
    unitDiscount: int | MaybeNone
    nextChargeDate: int | MaybeNone
    availablePoints: int | MaybeNone
    def __init__(
        self,
        uploadLimit: int | None = None,
        uploadLimitEnd: int | None = None,
        uploadLimitNextMonth: int | None = None,
        premiumServiceStatus: int | None = None,
        premiumOrderNumber: str | None = None,
        premiumCommerceService: str | None = None,
        premiumServiceStart: int | None = None,
        premiumServiceSKU: str | None = None,
        lastSuccessfulCharge: int | None = None,
        lastFailedCharge: int | None = None,
        lastFailedChargeReason: str | None = None,
        nextPaymentDue: int | None = None,
        premiumLockUntil: int | None = None,
        updated: int | None = None,
        premiumSubscriptionNumber: str | None = None,
        lastRequestedCharge: int | None = None,
        currency: str | None = None,
        unitPrice: int | None = None,
        businessId: int | None = None,
        businessName: str | None = None,
        businessRole: int | None = None,
        unitDiscount: int | None = None,
        nextChargeDate: int | None = None,
        availablePoints: int | None = None,
    ) -> None: ...

class BusinessUserInfo(Struct):
    """The business that a user belongs to."""
    businessId: int | MaybeNone
    businessName: str | MaybeNone
    role: int | MaybeNone
    email: str | MaybeNone
    updated: int | MaybeNone
    def __init__(
        self,
        businessId: int | None = None,
        businessName: str | None = None,
        role: int | None = None,
        email: str | None = None,
        updated: int | None = None,
    ) -> None: ...

class AccountLimits(Struct):
    """The quotas of a plan."""
    userMailLimitDaily: int | MaybeNone
    noteSizeMax: int | MaybeNone
    resourceSizeMax: int | MaybeNone
    userLinkedNotebookMax: int | MaybeNone
    uploadLimit: int | MaybeNone
    userNoteCountMax: int | MaybeNone
    userNotebookCountMax: int | MaybeNone
    userTagCountMax: int | MaybeNone
    noteTagCountMax: int | MaybeNone
    userSavedSearchesMax: int | MaybeNone
    noteResourceCountMax: int | MaybeNone
    def __init__(
        self,
        userMailLimitDaily: int | None = None,
        noteSizeMax: int | None = None,
        resourceSizeMax: int | None = None,
        userLinkedNotebookMax: int | None = None,
        uploadLimit: int | None = None,
        userNoteCountMax: int | None = None,
        userNotebookCountMax: int | None = None,
        userTagCountMax: int | None = None,
        noteTagCountMax: int | None = None,
        userSavedSearchesMax: int | None = None,
        noteResourceCountMax: int | None = None,
    ) -> None: ...

class PremiumInfo(Struct):
    """The state of a user's subscription. Legacy: last in 1.25."""
    currentTime: int
    premium: bool
    premiumRecurring: bool
    premiumExpirationDate: int | MaybeNone
    premiumExtendable: bool
    premiumPending: bool
    premiumCancellationPending: bool
    canPurchaseUploadAllowance: bool
    sponsoredGroupName: str | MaybeNone
    sponsoredGroupRole: int | MaybeNone
    premiumUpgradable: bool | MaybeNone
    businessAdmin: bool | MaybeNone
    def __init__(
        self,
        currentTime: int | None = None,
        premium: bool | None = None,
        premiumRecurring: bool | None = None,
        premiumExpirationDate: int | None = None,
        premiumExtendable: bool | None = None,
        premiumPending: bool | None = None,
        premiumCancellationPending: bool | None = None,
        canPurchaseUploadAllowance: bool | None = None,
        sponsoredGroupName: str | None = None,
        sponsoredGroupRole: int | None = None,
        premiumUpgradable: bool | None = None,
        businessAdmin: bool | None = None,
    ) -> None: ...

class User(Struct):
    """An account's owner."""
    id: int | MaybeNone
    username: str | MaybeNone
    email: str | MaybeNone
    name: str | MaybeNone
    timezone: str | MaybeNone
    privilege: int | MaybeNone
    created: int | MaybeNone
    updated: int | MaybeNone
    deleted: int | MaybeNone
    active: bool | MaybeNone
    shardId: str | MaybeNone
    attributes: UserAttributes | MaybeNone
    accounting: Accounting | MaybeNone
    premiumInfo: PremiumInfo | MaybeNone
    businessUserInfo: BusinessUserInfo | MaybeNone
    photoUrl: str | MaybeNone
    photoLastUpdated: int | MaybeNone
    serviceLevel: int | MaybeNone
    accountLimits: AccountLimits | MaybeNone
    def __init__(
        self,
        id: int | None = None,
        username: str | None = None,
        email: str | None = None,
        name: str | None = None,
        timezone: str | None = None,
        privilege: int | None = None,
        created: int | None = None,
        updated: int | None = None,
        deleted: int | None = None,
        active: bool | None = None,
        shardId: str | None = None,
        attributes: UserAttributes | None = None,
        accounting: Accounting | None = None,
        premiumInfo: PremiumInfo | None = None,
        businessUserInfo: BusinessUserInfo | None = None,
        photoUrl: str | None = None,
        photoLastUpdated: int | None = None,
        serviceLevel: int | None = None,
        accountLimits: AccountLimits | None = None,
    ) -> None: ...

class Contact(Struct):
    """A way to reach a person."""
    name: str | MaybeNone
    id: str | MaybeNone
    type: int | MaybeNone
    photoUrl: str | MaybeNone
    photoLastUpdated: int | MaybeNone
    messagingPermit: bytes | MaybeNone
    messagingPermitExpires: int | MaybeNone
    def __init__(
        self,
        name: str | None = None,
        id: str | None = None,
        type: int | None = None,
        photoUrl: str | None = None,
        photoLastUpdated: int | None = None,
        messagingPermit: bytes | None = None,
        messagingPermitExpires: int | None = None,
    ) -> None: ...

class Identity(Struct):
    """A contact, tied to a user once that is known."""
    id: int
    contact: Contact | MaybeNone
    userId: int | MaybeNone
    deactivated: bool | MaybeNone
    sameBusiness: bool | MaybeNone
    blocked: bool | MaybeNone
    userConnected: bool | MaybeNone
    eventId: int | MaybeNone
    def __init__(
        self,
        id: int | None = None,
        contact: Contact | None = None,
        userId: int | None = None,
        deactivated: bool | None = None,
        sameBusiness: bool | None = None,
        blocked: bool | None = None,
        userConnected: bool | None = None,
        eventId: int | None = None,
    ) -> None: ...

class Tag(Struct):
    """A label for notes. Names are unique in an account, whatever their case."""
    guid: str | MaybeNone
    name: str | MaybeNone
    parentGuid: str | MaybeNone
    updateSequenceNum: int | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        name: str | None = None,
        parentGuid: str | None = None,
        updateSequenceNum: int | None = None,
    ) -> None: ...

class LazyMap(Struct):
    """A map that travels as its keys alone unless the values are asked for."""
    keysOnly: set[str] | MaybeNone
    fullMap: dict[str, str] | MaybeNone
    def __init__(
        self,
        keysOnly: set[str] | None = None,
        fullMap: dict[str, str] | None = None,
    ) -> None: ...

class ResourceAttributes(Struct):
    """Where an attachment came from, and its file name."""
    sourceURL: str | MaybeNone
    timestamp: int | MaybeNone
    latitude: float | MaybeNone
    longitude: float | MaybeNone
    altitude: float | MaybeNone
    cameraMake: str | MaybeNone
    cameraModel: str | MaybeNone
    clientWillIndex: bool | MaybeNone
    recoType: str | MaybeNone
    fileName: str | MaybeNone
    attachment: bool | MaybeNone
    applicationData: LazyMap | MaybeNone
    def __init__(
        self,
        sourceURL: str | None = None,
        timestamp: int | None = None,
        latitude: float | None = None,
        longitude: float | None = None,
        altitude: float | None = None,
        cameraMake: str | None = None,
        cameraModel: str | None = None,
        clientWillIndex: bool | None = None,
        recoType: str | None = None,
        fileName: str | None = None,
        attachment: bool | None = None,
        applicationData: LazyMap | None = None,
    ) -> None: ...

class Resource(Struct):
    """An attachment. The note's content places it by the MD5 of its data."""
    guid: str | MaybeNone
    noteGuid: str | MaybeNone
    data: Data | MaybeNone
    mime: str | MaybeNone
    width: int | MaybeNone
    height: int | MaybeNone
    duration: int | MaybeNone
    active: bool | MaybeNone
    recognition: Data | MaybeNone
    attributes: ResourceAttributes | MaybeNone
    updateSequenceNum: int | MaybeNone
    alternateData: Data | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        noteGuid: str | None = None,
        data: Data | None = None,
        mime: str | None = None,
        width: int | None = None,
        height: int | None = None,
        duration: int | None = None,
        active: bool | None = None,
        recognition: Data | None = None,
        attributes: ResourceAttributes | None = None,
        updateSequenceNum: int | None = None,
        alternateData: Data | None = None,
    ) -> None: ...

class NoteAttributes(Struct):
    """The optional, searchable facts about a note."""
    subjectDate: int | MaybeNone
    latitude: float | MaybeNone
    longitude: float | MaybeNone
    altitude: float | MaybeNone
    author: str | MaybeNone
    source: str | MaybeNone
    sourceURL: str | MaybeNone
    sourceApplication: str | MaybeNone
    shareDate: int | MaybeNone
    reminderOrder: int | MaybeNone
    reminderDoneTime: int | MaybeNone
    reminderTime: int | MaybeNone
    placeName: str | MaybeNone
    contentClass: str | MaybeNone
    applicationData: LazyMap | MaybeNone
    lastEditedBy: str | MaybeNone
    classifications: dict[str, str] | MaybeNone
    creatorId: int | MaybeNone
    lastEditorId: int | MaybeNone
    sharedWithBusiness: bool | MaybeNone
    conflictSourceNoteGuid: str | MaybeNone
    noteTitleQuality: int | MaybeNone
    def __init__(
        self,
        subjectDate: int | None = None,
        latitude: float | None = None,
        longitude: float | None = None,
        altitude: float | None = None,
        author: str | None = None,
        source: str | None = None,
        sourceURL: str | None = None,
        sourceApplication: str | None = None,
        shareDate: int | None = None,
        reminderOrder: int | None = None,
        reminderDoneTime: int | None = None,
        reminderTime: int | None = None,
        placeName: str | None = None,
        contentClass: str | None = None,
        applicationData: LazyMap | None = None,
        lastEditedBy: str | None = None,
        classifications: dict[str, str] | None = None,
        creatorId: int | None = None,
        lastEditorId: int | None = None,
        sharedWithBusiness: bool | None = None,
        conflictSourceNoteGuid: str | None = None,
        noteTitleQuality: int | None = None,
    ) -> None: ...

class SharedNote(Struct):
    """One person's access to one note."""
    sharerUserID: int | MaybeNone
    recipientIdentity: Identity | MaybeNone
    privilege: int | MaybeNone
    serviceCreated: int | MaybeNone
    serviceUpdated: int | MaybeNone
    serviceAssigned: int | MaybeNone
    def __init__(
        self,
        sharerUserID: int | None = None,
        recipientIdentity: Identity | None = None,
        privilege: int | None = None,
        serviceCreated: int | None = None,
        serviceUpdated: int | None = None,
        serviceAssigned: int | None = None,
    ) -> None: ...

class NoteRestrictions(Struct):
    """What the caller may not do with a note."""
    noUpdateTitle: bool | MaybeNone
    noUpdateContent: bool | MaybeNone
    noEmail: bool | MaybeNone
    noShare: bool | MaybeNone
    noSharePublicly: bool | MaybeNone
    def __init__(
        self,
        noUpdateTitle: bool | None = None,
        noUpdateContent: bool | None = None,
        noEmail: bool | None = None,
        noShare: bool | None = None,
        noSharePublicly: bool | None = None,
    ) -> None: ...

class NoteLimits(Struct):
    """The quotas of the account that owns a note."""
    noteResourceCountMax: int | MaybeNone
    uploadLimit: int | MaybeNone
    resourceSizeMax: int | MaybeNone
    noteSizeMax: int | MaybeNone
    uploaded: int | MaybeNone
    def __init__(
        self,
        noteResourceCountMax: int | None = None,
        uploadLimit: int | None = None,
        resourceSizeMax: int | None = None,
        noteSizeMax: int | None = None,
        uploaded: int | None = None,
    ) -> None: ...

class Note(Struct):
    """A note. Times are milliseconds since 1970; a note in the trash is not `active`."""
    guid: str | MaybeNone
    title: str | MaybeNone
    content: str | MaybeNone
    contentHash: bytes | MaybeNone
    contentLength: int | MaybeNone
    created: int | MaybeNone
    updated: int | MaybeNone
    deleted: int | MaybeNone
    active: bool | MaybeNone
    updateSequenceNum: int | MaybeNone
    notebookGuid: str | MaybeNone
    tagGuids: list[str] | MaybeNone
    resources: list[Resource] | MaybeNone
    attributes: NoteAttributes | MaybeNone
    tagNames: list[str] | MaybeNone
    sharedNotes: list[SharedNote] | MaybeNone
    restrictions: NoteRestrictions | MaybeNone
    limits: NoteLimits | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        title: str | None = None,
        content: str | None = None,
        contentHash: bytes | None = None,
        contentLength: int | None = None,
        created: int | None = None,
        updated: int | None = None,
        deleted: int | None = None,
        active: bool | None = None,
        updateSequenceNum: int | None = None,
        notebookGuid: str | None = None,
        tagGuids: list[str] | None = None,
        resources: list[Resource] | None = None,
        attributes: NoteAttributes | None = None,
        tagNames: list[str] | None = None,
        sharedNotes: list[SharedNote] | None = None,
        restrictions: NoteRestrictions | None = None,
        limits: NoteLimits | None = None,
    ) -> None: ...

class Publishing(Struct):
    """Where and how a notebook is shown to the public."""
    uri: str | MaybeNone
    order: int | MaybeNone
    ascending: bool | MaybeNone
    publicDescription: str | MaybeNone
    def __init__(
        self,
        uri: str | None = None,
        order: int | None = None,
        ascending: bool | None = None,
        publicDescription: str | None = None,
    ) -> None: ...

class BusinessNotebook(Struct):
    """How a notebook appears in the library of a business."""
    notebookDescription: str | MaybeNone
    privilege: int | MaybeNone
    recommended: bool | MaybeNone
    def __init__(
        self,
        notebookDescription: str | None = None,
        privilege: int | None = None,
        recommended: bool | None = None,
    ) -> None: ...

class SavedSearchScope(Struct):
    """Which notebooks a saved search covers."""
    includeAccount: bool | MaybeNone
    includePersonalLinkedNotebooks: bool | MaybeNone
    includeBusinessLinkedNotebooks: bool | MaybeNone
    def __init__(
        self,
        includeAccount: bool | None = None,
        includePersonalLinkedNotebooks: bool | None = None,
        includeBusinessLinkedNotebooks: bool | None = None,
    ) -> None: ...

class SavedSearch(Struct):
    """A named query."""
    guid: str | MaybeNone
    name: str | MaybeNone
    query: str | MaybeNone
    format: int | MaybeNone
    updateSequenceNum: int | MaybeNone
    scope: SavedSearchScope | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        name: str | None = None,
        query: str | None = None,
        format: int | None = None,
        updateSequenceNum: int | None = None,
        scope: SavedSearchScope | None = None,
    ) -> None: ...

class SharedNotebookRecipientSettings(Struct):
    """A recipient's reminder settings for one share."""
    reminderNotifyEmail: bool | MaybeNone
    reminderNotifyInApp: bool | MaybeNone
    def __init__(
        self,
        reminderNotifyEmail: bool | None = None,
        reminderNotifyInApp: bool | None = None,
    ) -> None: ...

class NotebookRecipientSettings(Struct):
    """A recipient's own settings for a shared notebook."""
    reminderNotifyEmail: bool | MaybeNone
    reminderNotifyInApp: bool | MaybeNone
    inMyList: bool | MaybeNone
    stack: str | MaybeNone
    recipientStatus: int | MaybeNone
    def __init__(
        self,
        reminderNotifyEmail: bool | None = None,
        reminderNotifyInApp: bool | None = None,
        inMyList: bool | None = None,
        stack: str | None = None,
        recipientStatus: int | None = None,
    ) -> None: ...

class SharedNotebook(Struct):
    """The owner's record of sharing a notebook with one person."""
    id: int | MaybeNone
    userId: int | MaybeNone
    notebookGuid: str | MaybeNone
    email: str | MaybeNone
    notebookModifiable: bool | MaybeNone
    requireLogin: bool | MaybeNone
    serviceCreated: int | MaybeNone
    globalId: str | MaybeNone
    username: str | MaybeNone
    serviceUpdated: int | MaybeNone
    privilege: int | MaybeNone
    allowPreview: bool | MaybeNone
    recipientSettings: SharedNotebookRecipientSettings | MaybeNone
    sharerUserId: int | MaybeNone
    recipientUsername: str | MaybeNone
    serviceAssigned: int | MaybeNone
    recipientUserId: int | MaybeNone
    recipientIdentityId: int | MaybeNone
    def __init__(
        self,
        id: int | None = None,
        userId: int | None = None,
        notebookGuid: str | None = None,
        email: str | None = None,
        notebookModifiable: bool | None = None,
        requireLogin: bool | None = None,
        serviceCreated: int | None = None,
        globalId: str | None = None,
        username: str | None = None,
        serviceUpdated: int | None = None,
        privilege: int | None = None,
        allowPreview: bool | None = None,
        recipientSettings: SharedNotebookRecipientSettings | None = None,
        sharerUserId: int | None = None,
        recipientUsername: str | None = None,
        serviceAssigned: int | None = None,
        recipientUserId: int | None = None,
        recipientIdentityId: int | None = None,
    ) -> None: ...

class CanMoveToContainerRestrictions(Struct):
    """Whether a notebook may move into a workspace."""
    canMoveToContainer: int | MaybeNone
    def __init__(
        self,
        canMoveToContainer: int | None = None,
    ) -> None: ...

class NotebookRestrictions(Struct):
    """What the caller may not do in a notebook."""
    noReadNotes: bool | MaybeNone
    noCreateNotes: bool | MaybeNone
    noUpdateNotes: bool | MaybeNone
    noExpungeNotes: bool | MaybeNone
    noShareNotes: bool | MaybeNone
    noEmailNotes: bool | MaybeNone
    noSendMessageToRecipients: bool | MaybeNone
    noUpdateNotebook: bool | MaybeNone
    noExpungeNotebook: bool | MaybeNone
    noSetDefaultNotebook: bool | MaybeNone
    noSetNotebookStack: bool | MaybeNone
    noPublishToPublic: bool | MaybeNone
    noPublishToBusinessLibrary: bool | MaybeNone
    noCreateTags: bool | MaybeNone
    noUpdateTags: bool | MaybeNone
    noExpungeTags: bool | MaybeNone
    noSetParentTag: bool | MaybeNone
    noCreateSharedNotebooks: bool | MaybeNone
    updateWhichSharedNotebookRestrictions: int | MaybeNone
    expungeWhichSharedNotebookRestrictions: int | MaybeNone
    noShareNotesWithBusiness: bool | MaybeNone
    noRenameNotebook: bool | MaybeNone
    noSetInMyList: bool | MaybeNone
    noChangeContact: bool | MaybeNone
    canMoveToContainerRestrictions: CanMoveToContainerRestrictions | MaybeNone
    noSetReminderNotifyEmail: bool | MaybeNone
    noSetReminderNotifyInApp: bool | MaybeNone
    noSetRecipientSettingsStack: bool | MaybeNone
    noCanMoveNote: bool | MaybeNone
    def __init__(
        self,
        noReadNotes: bool | None = None,
        noCreateNotes: bool | None = None,
        noUpdateNotes: bool | None = None,
        noExpungeNotes: bool | None = None,
        noShareNotes: bool | None = None,
        noEmailNotes: bool | None = None,
        noSendMessageToRecipients: bool | None = None,
        noUpdateNotebook: bool | None = None,
        noExpungeNotebook: bool | None = None,
        noSetDefaultNotebook: bool | None = None,
        noSetNotebookStack: bool | None = None,
        noPublishToPublic: bool | None = None,
        noPublishToBusinessLibrary: bool | None = None,
        noCreateTags: bool | None = None,
        noUpdateTags: bool | None = None,
        noExpungeTags: bool | None = None,
        noSetParentTag: bool | None = None,
        noCreateSharedNotebooks: bool | None = None,
        updateWhichSharedNotebookRestrictions: int | None = None,
        expungeWhichSharedNotebookRestrictions: int | None = None,
        noShareNotesWithBusiness: bool | None = None,
        noRenameNotebook: bool | None = None,
        noSetInMyList: bool | None = None,
        noChangeContact: bool | None = None,
        canMoveToContainerRestrictions: CanMoveToContainerRestrictions | None = None,
        noSetReminderNotifyEmail: bool | None = None,
        noSetReminderNotifyInApp: bool | None = None,
        noSetRecipientSettingsStack: bool | None = None,
        noCanMoveNote: bool | None = None,
    ) -> None: ...

class Notebook(Struct):
    """A folder of notes. Every account has one that is the default."""
    guid: str | MaybeNone
    name: str | MaybeNone
    updateSequenceNum: int | MaybeNone
    defaultNotebook: bool | MaybeNone
    serviceCreated: int | MaybeNone
    serviceUpdated: int | MaybeNone
    publishing: Publishing | MaybeNone
    published: bool | MaybeNone
    stack: str | MaybeNone
    sharedNotebookIds: list[int] | MaybeNone
    sharedNotebooks: list[SharedNotebook] | MaybeNone
    businessNotebook: BusinessNotebook | MaybeNone
    contact: User | MaybeNone
    restrictions: NotebookRestrictions | MaybeNone
    recipientSettings: NotebookRecipientSettings | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        name: str | None = None,
        updateSequenceNum: int | None = None,
        defaultNotebook: bool | None = None,
        serviceCreated: int | None = None,
        serviceUpdated: int | None = None,
        publishing: Publishing | None = None,
        published: bool | None = None,
        stack: str | None = None,
        sharedNotebookIds: list[int] | None = None,
        sharedNotebooks: list[SharedNotebook] | None = None,
        businessNotebook: BusinessNotebook | None = None,
        contact: User | None = None,
        restrictions: NotebookRestrictions | None = None,
        recipientSettings: NotebookRecipientSettings | None = None,
    ) -> None: ...

class LinkedNotebook(Struct):
    """The recipient's pointer to a shared or public notebook in another account."""
    shareName: str | MaybeNone
    username: str | MaybeNone
    shardId: str | MaybeNone
    sharedNotebookGlobalId: str | MaybeNone
    uri: str | MaybeNone
    guid: str | MaybeNone
    updateSequenceNum: int | MaybeNone
    noteStoreUrl: str | MaybeNone
    webApiUrlPrefix: str | MaybeNone
    stack: str | MaybeNone
    businessId: int | MaybeNone
    def __init__(
        self,
        shareName: str | None = None,
        username: str | None = None,
        shardId: str | None = None,
        sharedNotebookGlobalId: str | None = None,
        uri: str | None = None,
        guid: str | None = None,
        updateSequenceNum: int | None = None,
        noteStoreUrl: str | None = None,
        webApiUrlPrefix: str | None = None,
        stack: str | None = None,
        businessId: int | None = None,
    ) -> None: ...

class NotebookDescriptor(Struct):
    """Enough about a notebook to offer it to a user."""
    guid: str | MaybeNone
    notebookDisplayName: str | MaybeNone
    contactName: str | MaybeNone
    hasSharedNotebook: bool | MaybeNone
    joinedUserCount: int | MaybeNone
    def __init__(
        self,
        guid: str | None = None,
        notebookDisplayName: str | None = None,
        contactName: str | None = None,
        hasSharedNotebook: bool | None = None,
        joinedUserCount: int | None = None,
    ) -> None: ...

class UserProfile(Struct):
    """What colleagues can see of a user."""
    id: int | MaybeNone
    name: str | MaybeNone
    email: str | MaybeNone
    username: str | MaybeNone
    attributes: BusinessUserAttributes | MaybeNone
    joined: int | MaybeNone
    photoLastUpdated: int | MaybeNone
    photoUrl: str | MaybeNone
    role: int | MaybeNone
    status: int | MaybeNone
    def __init__(
        self,
        id: int | None = None,
        name: str | None = None,
        email: str | None = None,
        username: str | None = None,
        attributes: BusinessUserAttributes | None = None,
        joined: int | None = None,
        photoLastUpdated: int | None = None,
        photoUrl: str | None = None,
        role: int | None = None,
        status: int | None = None,
    ) -> None: ...

class RelatedContentImage(Struct):
    """A thumbnail of outside material."""
    url: str | MaybeNone
    width: int | MaybeNone
    height: int | MaybeNone
    pixelRatio: float | MaybeNone
    fileSize: int | MaybeNone
    def __init__(
        self,
        url: str | None = None,
        width: int | None = None,
        height: int | None = None,
        pixelRatio: float | None = None,
        fileSize: int | None = None,
    ) -> None: ...

class RelatedContent(Struct):
    """Outside material that bears on a note."""
    contentId: str | MaybeNone
    title: str | MaybeNone
    url: str | MaybeNone
    sourceId: str | MaybeNone
    sourceUrl: str | MaybeNone
    sourceFaviconUrl: str | MaybeNone
    sourceName: str | MaybeNone
    date: int | MaybeNone
    teaser: str | MaybeNone
    thumbnails: list[RelatedContentImage] | MaybeNone
    contentType: int | MaybeNone
    accessType: int | MaybeNone
    visibleUrl: str | MaybeNone
    clipUrl: str | MaybeNone
    contact: Contact | MaybeNone
    authors: list[str] | MaybeNone
    def __init__(
        self,
        contentId: str | None = None,
        title: str | None = None,
        url: str | None = None,
        sourceId: str | None = None,
        sourceUrl: str | None = None,
        sourceFaviconUrl: str | None = None,
        sourceName: str | None = None,
        date: int | None = None,
        teaser: str | None = None,
        thumbnails: list[RelatedContentImage] | None = None,
        contentType: int | None = None,
        accessType: int | None = None,
        visibleUrl: str | None = None,
        clipUrl: str | None = None,
        contact: Contact | None = None,
        authors: list[str] | None = None,
    ) -> None: ...

class BusinessInvitation(Struct):
    """An invitation, or a request, to join a business."""
    businessId: int | MaybeNone
    email: str | MaybeNone
    role: int | MaybeNone
    status: int | MaybeNone
    requesterId: int | MaybeNone
    fromWorkChat: bool | MaybeNone
    created: int | MaybeNone
    mostRecentReminder: int | MaybeNone
    def __init__(
        self,
        businessId: int | None = None,
        email: str | None = None,
        role: int | None = None,
        status: int | None = None,
        requesterId: int | None = None,
        fromWorkChat: bool | None = None,
        created: int | None = None,
        mostRecentReminder: int | None = None,
    ) -> None: ...

class UserIdentity(Struct):
    """A person, by user id, e-mail address or identity id."""
    type: int | MaybeNone
    stringIdentifier: str | MaybeNone
    longIdentifier: int | MaybeNone
    def __init__(
        self,
        type: int | None = None,
        stringIdentifier: str | None = None,
        longIdentifier: int | None = None,
    ) -> None: ...
