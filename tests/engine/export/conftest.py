import functools

import pytest

from tests.support.export_projects import PROJECTS
from tests.support.spreadsheets import Exported


@pytest.fixture(scope="package")
def exported():
    """Gives the workbook of a named project, built once for all the tests here."""
    return functools.cache(lambda name, size="full": Exported(PROJECTS[name](), size=size))
