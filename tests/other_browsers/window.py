"""The page as these tests use it."""

from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser.tab import PLOT

_KEEP_ERRORS = """window.errors = []
addEventListener("error", (event) => errors.push(event.message))
addEventListener("unhandledrejection", (event) => errors.push(String(event.reason)))"""


class Window:
    def __init__(self, driver, name):
        self.driver, self._name, self._errors = driver, name, []

    def go(self, url):
        self._errors = self.errors()
        self.driver.get(url)
        self.driver.execute_script(_KEEP_ERRORS)

    def errors(self):
        return self._errors + self.driver.execute_script("return window.errors ?? []")

    def wait_until(self, condition):
        return WebDriverWait(self.driver, 45, 0.1).until(lambda driver: condition())

    def wait_for(self, script):
        return self.wait_until(lambda: self.driver.execute_script(f"return {script}"))

    def find(self, selector):
        return self.wait_for(
            f"[...document.querySelectorAll(`{selector}`)].find((it) => it.checkVisibility())"
        )

    def press(self, words):
        buttons = "[...document.querySelectorAll('button')]"
        self.wait_for(
            f"{buttons}.find((it) => it.textContent.trim() == `{words}` && it.checkVisibility())"
        ).click()

    def shows(self, selector, words):
        self.wait_for(f"document.querySelector(`{selector}`)?.textContent.includes(`{words}`)")

    def text(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector).text

    def wait_for_data(self, plot, source, condition):
        self.wait_for(
            f"{PLOT}('{plot}')?.view && ((d) => {condition})({PLOT}('{plot}').find('{source}').data)"
        )

    def fits(self):
        return self.driver.execute_script("return document.documentElement.scrollWidth <= innerWidth")

    def screenshot(self, name):
        self.driver.save_screenshot(f"{self._name}-{name}.png")
