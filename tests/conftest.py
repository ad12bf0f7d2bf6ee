import os

import pytest
from hypothesis import settings

from tests import helpers

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A test that had to leave out VAL runs to its end, and then counts as skipped."""
    helpers.left_out.clear()
    result = yield
    if helpers.left_out:
        pytest.skip(helpers.left_out[0])
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything, so a skip there is a check that silently went missing."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr[2]}"
    return report
