from edam_thrift.userstore.ttypes import *  # noqa: F403
