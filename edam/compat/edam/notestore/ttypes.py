from edam_thrift.notestore.ttypes import *  # noqa: F403
