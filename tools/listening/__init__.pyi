from .listener import Listener as Listener
from .meter import Meter as Meter
from .microphone import Microphone as Microphone
