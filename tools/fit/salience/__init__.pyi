from .corpus import Corpus as Corpus, read_corpus as read_corpus
from .mixes import Mix as Mix, Mixer as Mixer
