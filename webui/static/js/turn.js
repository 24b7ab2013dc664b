// One sound at a time: whatever starts to play, or to listen, stops what played before.

let playing = new AbortController();

export function stopPlaying() {
  playing.abort();
}

/** Stop what plays, and get the signal that will stop the next thing. */
export function nextTurn() {
  stopPlaying();
  playing = new AbortController();
  return playing.signal;
}
