"""The files that a search reads: derived from the library, immutable, memory-mapped."""
