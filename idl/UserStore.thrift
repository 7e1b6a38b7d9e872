// Logins, and facts about users. Served at /edam/user.

include "Errors.thrift"
include "Types.thrift"

namespace py edam_thrift.userstore

const i16 EDAM_VERSION_MAJOR = 1
const i16 EDAM_VERSION_MINOR = 28

/** What anyone may learn about a user, including where their notes are served. */
struct PublicUserInfo {
  1: required i32 userId
  2: optional string shardId  // Legacy: last in 1.25.
  3: optional Types.PrivilegeLevel privilege  // Legacy: last in 1.25.
  4: optional string username
  5: optional string noteStoreUrl
  6: optional string webApiUrlPrefix
  7: optional Types.ServiceLevel serviceLevel
}

/** The endpoints that serve one user. */
struct UserUrls {
  1: optional string noteStoreUrl
  2: optional string webApiUrlPrefix
  3: optional string userStoreUrl
  4: optional string utilityUrl
  5: optional string messageStoreUrl
  6: optional string userWebSocketUrl
}

/** A token, its expiry and where to use it. */
struct AuthenticationResult {
  1: required i64 currentTime
  2: required string authenticationToken
  3: required i64 expiration
  4: optional Types.User user
  5: optional PublicUserInfo publicUserInfo
  6: optional string noteStoreUrl
  7: optional string webApiUrlPrefix
  8: optional bool secondFactorRequired
  9: optional string secondFactorDeliveryHint
  10: optional UserUrls urls
}

/** The host and features of one edition of the service. */
struct BootstrapSettings {
  1: required string serviceHost
  2: required string marketingUrl
  3: required string supportUrl
  4: required string accountEmailDomain
  5: optional bool enableFacebookSharing
  6: optional bool enableGiftSubscriptions
  7: optional bool enableSupportTickets
  8: optional bool enableSharedNotebooks
  9: optional bool enableSingleNoteSharing
  10: optional bool enableSponsoredAccounts
  11: optional bool enableTwitterSharing
  12: optional bool enableLinkedInSharing
  13: optional bool enablePublicNotebooks
  16: optional bool enableGoogle
}

/** A named edition of the service. */
struct BootstrapProfile {
  1: required string name
  2: required BootstrapSettings settings
}

/** The editions on offer, best first. */
struct BootstrapInfo {
  1: required list<BootstrapProfile> profiles
}

/** The arguments of a password login on Yinxiang. */
struct AuthenticationParameters {
  1: optional string usernameOrEmail
  2: optional string password
  3: optional string ssoLoginToken
  4: optional string consumerKey
  5: optional string consumerSecret
  6: optional string deviceIdentifier
  7: optional string deviceDescription
  8: optional bool supportsTwoFactor
  9: optional bool supportsBusinessOnlyAccounts
}

service UserStore {
  /** Whether the service still speaks this version of the protocol. */
  bool checkVersion(
    1: string clientName
    2: i16 edamVersionMajor = 1
    3: i16 edamVersionMinor = 28
  )

  /** The editions of the service that suit a locale. */
  BootstrapInfo getBootstrapInfo(
    1: string locale
  )

  /** Log in by password for a long-lived token, tied to a device. */
  AuthenticationResult authenticateLongSession(
    1: string username
    2: string password
    3: string consumerKey
    4: string consumerSecret
    5: string deviceIdentifier
    6: string deviceDescription
    7: bool supportsTwoFactor
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Trade a half-finished login and its one-time code for a token. */
  AuthenticationResult completeTwoFactorAuthentication(
    1: string authenticationToken
    2: string oneTimeCode
    3: string deviceIdentifier
    4: string deviceDescription
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** End the session that this token belongs to. */
  void revokeLongSession(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** A short-lived token for the account of the user's business. */
  AuthenticationResult authenticateToBusiness(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The user that the token belongs to. */
  Types.User getUser(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Look a user up by name, with no token. */
  PublicUserInfo getPublicUserInfo(
    1: string username
  ) throws (
    1: Errors.EDAMNotFoundException notFoundException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMUserException userException
  )

  /** The endpoints that serve this user. */
  UserUrls getUserUrls(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Invite someone to the caller's business. */
  void inviteToBusiness(
    1: string authenticationToken
    2: string emailAddress
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Take a member out of the caller's business. */
  void removeFromBusiness(
    1: string authenticationToken
    2: string emailAddress
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** Change the address that identifies a member. */
  void updateBusinessUserIdentifier(
    1: string authenticationToken
    2: string oldEmailAddress
    3: string newEmailAddress
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
    3: Errors.EDAMNotFoundException notFoundException
  )

  /** The members of the caller's business. */
  list<Types.UserProfile> listBusinessUsers(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The open invitations of the caller's business. */
  list<Types.BusinessInvitation> listBusinessInvitations(
    1: string authenticationToken
    2: bool includeRequestedInvitations
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The quotas of a plan. */
  Types.AccountLimits getAccountLimits(
    1: Types.ServiceLevel serviceLevel
  ) throws (
    1: Errors.EDAMUserException userException
  )

  /** Log in by password for a short-lived token. Legacy: last in 1.25. */
  AuthenticationResult authenticate(
    1: string username
    2: string password
    3: string consumerKey
    4: string consumerSecret
    5: bool supportsTwoFactor
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Trade a token from authenticate for one that expires later. Legacy: last in 1.25. */
  AuthenticationResult refreshAuthentication(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The state of the user's subscription. Legacy: last in 1.25. */
  Types.PremiumInfo getPremiumInfo(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** The address of this user's NoteStore. Legacy: last in 1.25. */
  string getNoteStoreUrl(
    1: string authenticationToken
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )

  /** Yinxiang's form of authenticateLongSession. Evernote's IDL lacks it. */
  AuthenticationResult authenticateLongSessionV2(
    1: AuthenticationParameters authParams
  ) throws (
    1: Errors.EDAMUserException userException
    2: Errors.EDAMSystemException systemException
  )
}
