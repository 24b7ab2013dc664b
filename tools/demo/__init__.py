"""The built-in tunes, and the library made of them."""
