from edam_thrift.type.ttypes import *  # noqa: F403
