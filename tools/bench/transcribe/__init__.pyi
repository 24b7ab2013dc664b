from .cli import command as command
from .essen import FolkSong as FolkSong, folk_songs as folk_songs
from .performer import perform as perform
from .splits import split_of as split_of
