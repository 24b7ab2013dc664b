import grimp

from tests.interfaces import ImportsUseInterfaces


def test_only_an_import_that_bypasses_an_interface_breaks_the_contract():
    graph = grimp.ImportGraph()
    for importer, imported in [
        ("indexer.sound.pitch", "indexer.sound.denoise"),
        ("searcher.engine", "indexer.sound"),
        ("searcher.engine", "schemas.melody"),
        ("indexer.sounder", "indexer.sound.pitch"),
    ]:
        graph.add_import(importer=importer, imported=imported)
    check = ImportsUseInterfaces("interfaces", {}, {}).check(graph, verbose=False)
    assert not check.kept
    assert check.metadata["violations"] == [
        "indexer.sounder imports indexer.sound.pitch; take the name from indexer.sound"
    ]
