"""Read written music: a reader for each format gives parts, and `tune` finds the tune in them."""
