"""The parts of `hanauta bench transcribe`."""
