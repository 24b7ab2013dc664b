"""A contract for import-linter: a subpackage is imported only through its interface.

The interface is its `__init__.pyi`, which lists the names that it offers.
"""

from pathlib import Path

from importlinter import Contract, ContractCheck, output

ROOT = Path(__file__).parents[1]


class ImportsUseInterfaces(Contract):
    def check(self, graph, verbose):
        violations = [
            f"{importer} imports {inner}; take the name from {subpackage}"
            for subpackage in sorted(graph.modules)
            if ROOT.joinpath(*subpackage.split("."), "__init__.pyi").exists()
            for inner in sorted(graph.find_descendants(subpackage))
            for importer in sorted(graph.find_modules_that_directly_import(inner))
            if not f"{importer}.".startswith(f"{subpackage}.")
        ]
        return ContractCheck(kept=not violations, metadata={"violations": violations})

    def render_broken_contract(self, check):
        for violation in check.metadata["violations"]:
            output.print_error(violation, bold=False)
