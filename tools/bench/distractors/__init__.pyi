from .cli import command as command, midi_bytes as midi_bytes
from .composer import compose as compose
