import contextlib

import pytest

from riverflux.config import load
from support import ROOT
from support.chain import Chain


@pytest.fixture(scope="session")
def danshui_settings():
    return load.load(ROOT / "config/config.yaml")["danshui"]


@pytest.fixture(scope="session")
def danshui(danshui_settings):
    with contextlib.chdir(ROOT):
        return Chain(danshui_settings)
