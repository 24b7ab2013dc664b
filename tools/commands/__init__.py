"""One module to a command, each with a click command named `command`.

`hanauta --help` imports them all, so each imports what is slow inside its function.
"""
