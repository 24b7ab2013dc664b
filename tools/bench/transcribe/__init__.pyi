from .cli import command as command
from .essen import FolkSong as FolkSong, folk_songs as folk_songs
from .halves import half_of as half_of
from .performer import perform as perform
