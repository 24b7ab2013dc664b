from .local import LocalShards as LocalShards
from .remote import RemoteShards as RemoteShards
