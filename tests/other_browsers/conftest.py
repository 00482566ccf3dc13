"""Firefox and WebKitGTK, driven by Selenium. `make test-browsers` runs these, and `make test` does not."""

import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from selenium import webdriver

from tests.other_browsers.window import Window
from tests.support import ROOT


def _program(name, package):
    path = shutil.which(name)
    assert path, f"{name} is not on PATH: install {package}"
    return path


def _firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = _program("firefox-esr", "Debian's firefox-esr")
    driver = _program("geckodriver", "conda-forge's geckodriver")
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))


def _webkit():
    driver = _program("WebKitWebDriver", "Debian's webkit2gtk-driver")
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    return webdriver.WebKitGTK(options, webdriver.WebKitGTKService(driver))


@pytest.fixture(params=[_firefox, _webkit], ids=["firefox", "webkit"])
def open_window(request):
    """Each window is a browser with its own profile. An error that a script does not catch fails the test."""
    windows, folder = [], ROOT / ".venv/screenshots"
    folder.mkdir(exist_ok=True)

    def open_one(url, size=(1366, 800)):
        driver = stack.enter_context(request.param())
        driver.set_window_size(*size)
        windows.append(Window(driver, folder / request.param.__name__.strip("_")))
        windows[-1].go(url)
        return windows[-1]

    with ExitStack() as stack:
        yield open_one
        assert [error for window in windows for error in window.errors()] == []
