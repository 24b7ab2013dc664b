import grimp

from tests.rooms import EnteredByFaces


def test_only_an_import_that_goes_round_a_face_breaks_the_contract():
    graph = grimp.ImportGraph()
    for importer, imported in [
        ("indexer.sound.pitch", "indexer.sound.denoise"),
        ("searcher.engine", "indexer.sound"),
        ("searcher.engine", "schemas.melody"),
        ("indexer.sounder", "indexer.sound.pitch"),
    ]:
        graph.add_import(importer=importer, imported=imported)
    check = EnteredByFaces("faces", {}, {}).check(graph, verbose=False)
    assert not check.kept
    assert check.metadata["trespasses"] == [
        "indexer.sounder imports indexer.sound.pitch; take the name from indexer.sound"
    ]
