"""Headless Chromium, driven through the few WebDriver calls that the tests need."""

import json
import re
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection

FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]


class Browser:
    def __init__(self, port):
        self._port, self._path = port, "/session"
        wanted = {"goog:chromeOptions": {"args": FLAGS}, "goog:loggingPrefs": {"browser": "ALL"}}
        self._path += "/" + self._call("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def open(self, path):
        self._call("/url", url=path.as_uri())

    def evaluate(self, expression):
        return self._call("/execute/sync", script=f"return {expression}", args=[])

    def texts(self, selector):
        """The text of each matching element that is on show."""
        return self.evaluate(
            f"Array.from(document.querySelectorAll({json.dumps(selector)}))"
            ".filter(each => each.checkVisibility()).map(each => each.textContent)"
        )

    def type(self, selector, text):
        (element,) = self._call("/element", using="css selector", value=selector).values()
        self._call(f"/element/{element}/clear")
        self._call(f"/element/{element}/value", text=text)

    def console(self):
        return self._call("/se/log", type="browser")

    def quit(self):
        self._call("", method="DELETE")

    def _call(self, path, method="POST", **body):
        connection = HTTPConnection("127.0.0.1", self._port, timeout=120)
        try:
            connection.request(method, self._path + path, json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        assert response.status == 200, value
        return value


@contextmanager
def started_browser(driver):
    with subprocess.Popen([driver, "--port=0"], stdout=subprocess.PIPE, text=True) as process:
        try:
            found = (re.search(r"successfully on port (\d+)", line) for line in process.stdout)
            browser = Browser(int(next(filter(None, found))[1]))
            try:
                yield browser
            finally:
                browser.quit()
        finally:
            process.terminate()
