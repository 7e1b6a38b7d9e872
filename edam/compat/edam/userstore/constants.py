from edam_thrift.userstore.constants import *  # noqa: F403
