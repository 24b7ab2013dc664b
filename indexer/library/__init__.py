"""The library on disk: a database that is the truth, and snapshots of it that searches read."""
