"""The engine of AOE Workbench. The names in `__all__` are its public interface; every submodule is private."""

from aoe_engine._version import __version__
from aoe_engine.engagement.peer import compare_projects
from aoe_engine.engagement.roll import roll_forward
from aoe_engine.errors import AoeError
from aoe_engine.examples import example
from aoe_engine.export import export_project
from aoe_engine.importing import import_file
from aoe_engine.project.changes import set_values
from aoe_engine.project.model import Project, new_project
from aoe_engine.project.storage import load_project, save_project
from aoe_engine.review import Results, analyse

__all__ = [
    "AoeError",
    "Project",
    "Results",
    "__version__",
    "analyse",
    "compare_projects",
    "example",
    "export_project",
    "import_file",
    "load_project",
    "new_project",
    "roll_forward",
    "save_project",
    "set_values",
]
