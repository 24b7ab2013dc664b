from .local import LocalShards as LocalShards
from .remote import RemoteShards as RemoteShards
from .rounds import Request as Request, Round as Round, fill as fill
