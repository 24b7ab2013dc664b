"""Find the sung melody in a mixed recording."""
