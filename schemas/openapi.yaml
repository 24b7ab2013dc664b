openapi: 3.1.0
info:
  title: Hanauta
  version: "1"
  description: >-
    Find a song from a hum, or write a hum down. The API only reads the library, and keeps no
    upload. Pitch is in semitones on the MIDI scale, where middle C is 60. Later releases may add
    fields to a reply. Every failure is an `Error`; a server on loopback answers 403 to any request
    whose `Host` is not a name for it.

paths:
  /api/v1/search:
    post:
      operationId: search
      summary: Find the songs that fit a hum
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/Hum"
              properties:
                top: { type: integer, minimum: 1, maximum: 100, default: 10 }
                effort: { enum: [fast, balanced, thorough], default: balanced }
                overlay:
                  description: Add to each match the curves of the hum and of the song.
                  type: boolean
                  default: false
      responses:
        "200":
          description: The object that `hanauta search --json` prints.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SearchResult" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "422": { $ref: "#/components/responses/NoTune" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/transcribe:
    post:
      operationId: transcribe
      summary: Write a hum down as notes
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/Hum"
              properties:
                curve:
                  description: Add the pitch curve that was sung.
                  type: boolean
                  default: false
      responses:
        "200":
          description: The object that `hanauta transcribe --json` prints.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Transcription" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "422": { $ref: "#/components/responses/NoTune" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/export/{format}:
    post:
      operationId: export
      summary: Turn a transcription, perhaps edited, into a score file
      parameters:
        - { name: format, in: path, required: true, schema: { enum: [midi, musicxml] } }
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Transcription" }
      responses:
        "200":
          description: The notes at their values, in one steady tempo.
          content:
            audio/midi: {}
            application/vnd.recordare.musicxml+xml: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "404": { $ref: "#/components/responses/NotFound" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/songs:
    get:
      operationId: listSongs
      summary: List the library's songs by title
      parameters:
        - name: q
          in: query
          description: Words that must all be in the title or the artist. Case and accents are ignored.
          schema: { type: string }
        - { name: offset, in: query, schema: { type: integer, minimum: 0, default: 0 } }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 100 } }
      responses:
        "200":
          description: One page of songs.
          content:
            application/json:
              schema:
                type: object
                required: [total, songs]
                properties:
                  total: { description: On all pages together., type: integer, minimum: 0 }
                  songs: { type: array, items: { $ref: "#/components/schemas/Song" } }
        "400": { $ref: "#/components/responses/BadRequest" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/songs/{id}:
    get:
      operationId: getSong
      summary: Describe a song
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: The song.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Song" }
        "404": { $ref: "#/components/responses/NotFound" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/songs/{id}/melody:
    get:
      operationId: getMelody
      summary: Get the notes of a song's melody
      parameters:
        - $ref: "#/components/parameters/id"
        - name: melody
          in: query
          description: Which of the song's melodies, as in a match's `overlay`.
          schema: { type: integer, minimum: 0, default: 0 }
        - { name: start_s, in: query, schema: { type: number, minimum: 0, default: 0 } }
        - { name: end_s, in: query, schema: { type: number, minimum: 0 } }
      responses:
        "200":
          description: The notes that sound between `start_s` and `end_s`, in order.
          content:
            application/json:
              schema:
                type: object
                required: [notes]
                properties:
                  notes:
                    type: array
                    items:
                      type: object
                      required: [onset_s, duration_s, pitch]
                      properties:
                        onset_s: { type: number, minimum: 0 }
                        duration_s: { type: number, minimum: 0 }
                        pitch: { type: number }
        "400": { $ref: "#/components/responses/BadRequest" }
        "404": { $ref: "#/components/responses/NotFound" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/v1/songs/{id}/audio:
    get:
      operationId: getAudio
      summary: Get a song's recording, as the file has it
      parameters:
        - $ref: "#/components/parameters/id"
        - { name: Range, in: header, schema: { type: string }, example: bytes=0-65535 }
      responses:
        "200":
          description: The whole file.
          content: &media
            audio/*: {}
            video/*: {}
            application/octet-stream: {}
        "206":
          description: The range that was asked for.
          content: *media
        "304":
          description: Unchanged since `If-Modified-Since`.
        "404": { $ref: "#/components/responses/NotFound" }
        "416":
          description: The range lies outside the file.
          content: &error
            application/json:
              schema: { $ref: "#/components/schemas/Error" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /healthz:
    get:
      operationId: health
      summary: Check that the server is warm and its library readable
      responses:
        "200":
          description: Ready.
          content:
            application/json:
              schema:
                type: object
                required: [status, demo, songs]
                properties:
                  status: { const: ok }
                  demo: { description: Whether the demo tunes are served., type: boolean }
                  songs: { type: integer, minimum: 0 }
        "503": { $ref: "#/components/responses/Unavailable" }

components:
  parameters:
    id: { name: id, in: path, required: true, schema: { type: string } }

  responses:
    BadRequest:
      description: A field is missing or out of range, or the upload is empty or not sound.
      content: *error
    NotFound:
      description: No such song, melody, recording or format.
      content: *error
    TooLarge:
      description: Over 50 MB or 120 seconds; for an export, over 2 MB.
      content: *error
    NoTune:
      description: The upload holds silence, noise or too little of a tune.
      content: *error
    Unavailable:
      description: Too many hums are waiting, a worker died, or the library cannot be read.
      headers:
        Retry-After: { description: "Seconds, when the server is busy.", schema: { type: integer } }
      content: *error

  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: { description: One line that gives the cause., type: string }
        query: { description: "The upload's name, if it was read.", type: string }

    Hum:
      type: object
      required: [audio]
      properties:
        audio:
          description: An audio or video file, a MIDI file or a `.pv` pitch file.
          type: string
          contentMediaType: application/octet-stream
        taps:
          description: >-
            A file with a line per note: seconds, then optionally a tab and `up`, `down`, `same`
            or `-`.
          type: string
          contentMediaType: application/octet-stream

    SearchResult:
      type: object
      required: [query, confident, elapsed_ms, matches]
      properties:
        query: { description: The upload's name., type: string }
        confident: { description: Whether the first match can be believed., type: boolean }
        elapsed_ms: { description: From decoding to ranking., type: number, minimum: 0 }
        matches: { type: array, items: { $ref: "#/components/schemas/Match" } }

    Match:
      type: object
      required: [id, title, artist, source, score, start_s, end_s, transpose, tempo]
      properties:
        id: { type: string }
        title: { type: string }
        artist: { type: [string, "null"] }
        source: { $ref: "#/components/schemas/FileName" }
        score: { description: Higher is a better fit., type: number, minimum: 0, maximum: 1 }
        start_s: { description: Where in the song the hum starts., type: number, minimum: 0 }
        end_s: { type: number, minimum: 0 }
        transpose: { description: Semitones by which the hum lies above the song., type: number }
        tempo: { description: The hum's speed over the song's., type: number, exclusiveMinimum: 0 }
        overlay:
          description: The hum over the song, on the song's clock and in its key. Only on request.
          type: object
          required: [melody, has_audio, times_s, hum_pitch, song_pitch]
          properties:
            melody: { description: Which of the song's melodies., type: integer, minimum: 0 }
            has_audio: { description: Whether the recording plays this melody., type: boolean }
            times_s: { type: array, items: { type: number } }
            hum_pitch: { $ref: "#/components/schemas/Pitches" }
            song_pitch: { $ref: "#/components/schemas/Pitches" }

    Song:
      type: object
      required: [id, title, artist, source, duration_s, has_audio]
      properties:
        id: { type: string }
        title: { type: string }
        artist: { type: [string, "null"] }
        source: { $ref: "#/components/schemas/FileName" }
        duration_s: { type: number, minimum: 0 }
        has_audio: { description: Whether the song was added with a recording., type: boolean }

    Transcription:
      type: object
      required: [tonic_hz, tempo_bpm, notes]
      properties:
        tonic_hz: { description: The singer's own do., type: number, minimum: 8, maximum: 13000 }
        tempo_bpm: { type: number, minimum: 10, maximum: 1000 }
        notes:
          type: array
          minItems: 1
          maxItems: 12000
          items:
            type: object
            required: [onset_s, duration_s, pitch, beats]
            properties:
              onset_s: { type: number, minimum: 0, maximum: 600 }
              duration_s: { type: number, minimum: 0, maximum: 600 }
              pitch: { type: integer, minimum: 0, maximum: 127 }
              solfege: { description: In every reply; an export ignores it., type: string }
              beats:
                description: The value in quarter notes, with any rest that follows.
                type: number
                minimum: 0.125
                maximum: 64
                multipleOf: 0.125
              corrected: { description: Whether a gesture moved the note., type: boolean }
        curve:
          description: What was sung, one pitch every `hop_s` from time 0. Only on request.
          type: object
          required: [hop_s, pitch]
          properties:
            hop_s: { type: number, exclusiveMinimum: 0 }
            pitch: { $ref: "#/components/schemas/Pitches" }

    FileName:
      description: The name of the song's file, without its folder.
      type: string
      pattern: '^[^/\\]*$'

    Pitches:
      description: Null stands for a rest.
      type: array
      items: { type: [number, "null"] }
