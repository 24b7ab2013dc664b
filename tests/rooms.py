"""A contract for import-linter: a room is entered only by its face.

A room is a folder with an `__init__.pyi`, which lists the names that it offers.
"""

from pathlib import Path

from importlinter import Contract, ContractCheck, output

ROOT = Path(__file__).parents[1]


class EnteredByFaces(Contract):
    def check(self, graph, verbose):
        trespasses = [
            f"{importer} imports {inner}; take the name from {room}"
            for room in sorted(graph.modules)
            if ROOT.joinpath(*room.split("."), "__init__.pyi").exists()
            for inner in sorted(graph.find_descendants(room))
            for importer in sorted(graph.find_modules_that_directly_import(inner))
            if not f"{importer}.".startswith(f"{room}.")
        ]
        return ContractCheck(kept=not trespasses, metadata={"trespasses": trespasses})

    def render_broken_contract(self, check):
        for trespass in check.metadata["trespasses"]:
            output.print_error(trespass, bold=False)
