"""What the commands share: options, messages, progress bars and tables.

In: reports and errors. Out: lines on the terminal, and an exit status.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
