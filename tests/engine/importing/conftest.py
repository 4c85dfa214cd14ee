import pytest

from tests.support.client_files import Client


@pytest.fixture
def client(tmp_path):
    return Client(tmp_path)
