"""The first promise: what was written against a release keeps working."""

import json

import pytest

from tests import released
from tests.helpers import DATA

RELEASES = sorted((DATA / "released").glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


def test_every_call_still_fits(release):
    today = released.names()
    assert [name for name in release["names"] if name not in today] == []
    for name, old in release["names"].items():
        new = today[name]
        positional = [x[0] for x in old if x[1].startswith("POSITIONAL")]
        assert [x[0] for x in new if x[1].startswith("POSITIONAL")][: len(positional)] == positional
        defaults = {x[0]: x[2] for x in new if not x[1].startswith("VAR")}
        for parameter, kind, default in old:
            if not kind.startswith("VAR"):
                assert default in (defaults.pop(parameter), None), (name, parameter)
        # A compiled function tells no parameters, so there is nothing to compare with.
        assert None not in defaults.values() or not old, name


def test_every_flag_and_exit_code_is_still_there(release):
    today = released.flags()
    for command, flags in release["flags"].items():
        assert set(flags) <= set(today[command])
    assert set(release["codes"]) <= set(released.codes())
