from .compare import Link as Link, agreement as agreement
from .groups import Ruling as Ruling, group_songs as group_songs
from .linker import LINKS_VERSION as LINKS_VERSION, find_links as find_links
from .outline import Outline as Outline, outline_of as outline_of
