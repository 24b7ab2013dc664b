"""Listen at a microphone until there is an answer.

In: a microphone and a search. Out: a level meter on the terminal, and the search's result.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
