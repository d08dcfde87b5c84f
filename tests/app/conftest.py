import pytest
from app_driver import Driver


@pytest.fixture
def app():
    return Driver()
