from .extract import (
    EXTRACTORS as EXTRACTORS,
    extract_track as extract_track,
    follow as follow,
    read_recording as read_recording,
    signed_hz as signed_hz,
    stream_salience as stream_salience,
)
from .methods import DEFAULT_METHOD as DEFAULT_METHOD, EXTRACTION as EXTRACTION, METHODS as METHODS
