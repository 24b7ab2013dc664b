"""The fitters of the transcription's models.

They always leave out the songs and singers on which `hanauta bench transcribe` measures, so
`--hold-out` changes nothing here.
"""
