"""Pictures, one module to a kind.

In: a melody or a transcription. Out: an image file.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
