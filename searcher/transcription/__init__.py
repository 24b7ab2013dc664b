"""Write a hum down: its notes, their names in the singer's key, and their values."""
