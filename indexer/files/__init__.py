"""Open what a user names, and make text of its bytes.

In: a path or an upload. Out: bytes, text in the right code page, a title, a digest.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
