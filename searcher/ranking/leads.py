"""Where else to look for a phrase, given where the hum's other phrases fit.

A phrase that is sung badly, or that a recording garbles, may get no vote of its own. But it is
likely to lie next to its neighbours, or else in the same song at their tempo and in their key.
"""

import numpy as np

from searcher.ranking.finalists import Quota, sift
from searcher.ranking.tally import Ranking, Tally
from searcher.shortlist import Places, Settings, everywhere, throughout

REACH = 2
"""Phrases to either side that a place leads on to."""


def follow_leads(tally: Tally, settings: Settings) -> None:
    """Judge the places that the leading songs suggest for each phrase."""
    if len(tally.phrases) == 1:
        return
    steps = (next_to, settings.followed), (elsewhere, settings.combed), (next_to, settings.combed)
    for suggest, songs in steps:
        ranking = tally.rank()
        for number, phrase in enumerate(tally.phrases):
            places = suggest(tally, ranking, number, songs=songs)
            if len(places.rows):
                tally.judge(number, sift(tally.index, phrase, [places], Quota(songs, songs, 2)))


def place_in_recording(tally: Tally, ranking: Ranking) -> bool:
    """If the first song was found in a version that cannot be played, look in one that can."""
    index, chain = tally.index, ranking.chains.ending_at(ranking.lasts[0])
    owner = index.owners[ranking.fits.rows[chain[0]]]
    playable = [number for number in index.songs.versions(owner) if index.songs[number].audio]
    if owner in playable or not playable:
        return False
    rows = index.rows(playable[0])[:1]
    if not tally.scope.rows[rows].all():
        return False
    number = ranking.fits.phrases[chain[0]]
    places = everywhere(index, rows, len(tally.phrases[number]))
    tally.judge(number, sift(index, tally.phrases[number], places, Quota(3, 1)))
    return True


def next_to(tally: Tally, ranking: Ranking, number: int, *, songs: int) -> Places:
    """For one phrase, the places that follow on from the others' in the first `songs`."""
    fits, owners, phrase = ranking.fits, tally.index.owners, tally.phrases[number]
    leading = np.isin(owners[fits.rows], owners[fits.rows[ranking.lasts[:songs]]])
    apart = np.abs(fits.phrases - number)
    near = np.flatnonzero(leading & (apart > 0) & (apart <= REACH))
    end = (fits.phrases[near] < number).astype(int)
    ahead = phrase.start + len(phrase) / 2 - fits.hum_ends[near, end]
    centres = fits.song_ends[near, end] + ahead * fits.tempos[near]
    places = Places(fits.rows[near], centres, fits.tempos[near], fits.key_ends[near, end])
    return places.take((centres > 0) & (centres < tally.index.lengths[places.rows]))


def elsewhere(tally: Tally, ranking: Ranking, number: int, *, songs: int) -> Places:
    """For one phrase, every place in the first `songs`, as their best other phrase is sung."""
    fits, best = ranking.fits, []
    for last in ranking.lasts[:songs]:
        others = [at for at in ranking.chains.ending_at(last) if fits.phrases[at] != number]
        best += sorted(others, key=lambda at: -fits.evidence[at])[:1]
    keys = fits.key_ends[best].mean(axis=1)
    anchors = Places(fits.rows[best], np.zeros(len(best)), fits.tempos[best], keys)
    return throughout(tally.index, anchors, len(tally.phrases[number]))
