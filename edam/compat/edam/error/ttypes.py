from edam_thrift.error.ttypes import *  # noqa: F403
