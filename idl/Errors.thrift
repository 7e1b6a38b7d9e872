// The exceptions that procedures throw.
//
// Each is marked mutable: Python sets attributes on an exception as it propagates, which
// the compiler's immutable default turns into a TypeError.

include "Types.thrift"

namespace py edam_thrift.error

/** Why a call was refused. */
enum EDAMErrorCode {
  UNKNOWN = 1
  BAD_DATA_FORMAT = 2
  PERMISSION_DENIED = 3
  INTERNAL_ERROR = 4
  DATA_REQUIRED = 5
  LIMIT_REACHED = 6
  QUOTA_REACHED = 7
  INVALID_AUTH = 8
  AUTH_EXPIRED = 9
  DATA_CONFLICT = 10
  ENML_VALIDATION = 11
  SHARD_UNAVAILABLE = 12
  LEN_TOO_SHORT = 13
  LEN_TOO_LONG = 14
  TOO_FEW = 15
  TOO_MANY = 16
  UNSUPPORTED_OPERATION = 17
  TAKEN_DOWN = 18
  RATE_LIMIT_REACHED = 19
  BUSINESS_SECURITY_LOGIN_REQUIRED = 20
  DEVICE_LIMIT_REACHED = 21
  OPENID_ALREADY_TAKEN = 22
  INVALID_OPENID_TOKEN = 23
  USER_NOT_ASSOCIATED = 24
  USER_NOT_REGISTERED = 25
  USER_ALREADY_ASSOCIATED = 26
  ACCOUNT_CLEAR = 27
  SSO_AUTHENTICATION_REQUIRED = 28
}

/** Why one contact was refused. */
enum EDAMInvalidContactReason {
  BAD_ADDRESS = 0
  DUPLICATE_CONTACT = 1
  NO_CONNECTION = 2
}

/** The call was at fault. `parameter` names the argument or field. */
exception EDAMUserException {
  1: required EDAMErrorCode errorCode
  2: optional string parameter
} (python.immutable = "false")

/** The service was at fault, or is limiting calls for `rateLimitDuration` seconds. */
exception EDAMSystemException {
  1: required EDAMErrorCode errorCode
  2: optional string message
  3: optional i32 rateLimitDuration
} (python.immutable = "false")

/** Nothing has the value `key` in the field `identifier`. */
exception EDAMNotFoundException {
  1: optional string identifier
  2: optional string key
} (python.immutable = "false")

/** Some recipients of a share were refused. */
exception EDAMInvalidContactsException {
  1: required list<Types.Contact> contacts
  2: optional string parameter
  3: optional list<EDAMInvalidContactReason> reasons
} (python.immutable = "false")
