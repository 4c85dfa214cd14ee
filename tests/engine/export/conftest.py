import functools

import pytest

from tests.engine.export.mutual import MUTUALS
from tests.support.export_projects import PROJECTS
from tests.support.spreadsheets import Exported


@pytest.fixture(scope="package")
def exported():
    """Gives the workbook of a named project. Each is built when a test first asks for it, and kept for the others."""

    @functools.cache
    def build(name, size):
        return Exported({**PROJECTS, **MUTUALS}[name](), size=size)

    # The cache would tell a size that is left out from the same size given, and build that workbook twice.
    return lambda name, size="full": build(name, size)
