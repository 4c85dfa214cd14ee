"""Fails if files import each other in a circle. import-linter's own check of that is of whole folders."""

import graphlib
import sys

import grimp

graph = grimp.build_graph("aoe_engine", "aoe_gui", cache_dir=None)
# A cell knows its block, and a block its table. These two imports only name those types, and never run.
graph.remove_import(importer="aoe_engine.exhibit.terms", imported="aoe_engine.exhibit.block")
graph.remove_import(importer="aoe_engine.exhibit.block", imported="aoe_engine.exhibit.table")
try:
    graphlib.TopologicalSorter(
        {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    ).prepare()
except graphlib.CycleError as error:
    sys.exit(f"These files import each other in a circle: {' < '.join(error.args[1])}")
