"""Makes `translate` the package that was installed beside this one. Imported before all else.

The name is common: Fast Downward has a translate.py, which comes first if it lies in the working
directory, and another distribution installs a package of that name over ours.
"""

import gc
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

DRIVER_INTERNAL_ERROR = 35
_FOLDER = os.path.abspath(os.path.join(__file__, os.pardir, os.pardir, os.pardir, "translate"))


def _load() -> str | None:
    """Returns what is wrong, if anything."""
    start = os.path.join(_FOLDER, "__init__.py")
    if module := sys.modules.get("translate"):
        ours = hasattr(module, "PDDLText")
        return None if ours else f"another module 'translate' is loaded already: {module}"
    replaced = f"another package has replaced MPH's 'translate' in {_FOLDER}; reinstall MPH"
    try:
        with open(start, "rb") as file:
            if b"PDDLText" not in file.read():
                return replaced
    except OSError:
        return replaced
    spec = spec_from_file_location("translate", start, submodule_search_locations=[_FOLDER])
    assert spec and spec.loader
    sys.modules["translate"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["translate"])
    return None


def _is_command() -> bool:
    """Whether this process is one of MPH's commands, and not a program that imports MPH."""
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m").partition(".")[0] == "planner"
    return bool(sys.argv) and os.path.basename(sys.argv[0]) == "mph"


if _is_command():
    gc.disable()  # A command does so anyway, and its imports then take less time too.
if _cause := _load():
    # Python's own exit code for an ImportError is 1, which a script reads as "plan found".
    if _is_command():
        print(f"mph: error: {_cause}", file=sys.stderr)
        sys.exit(DRIVER_INTERNAL_ERROR)
    raise ImportError(_cause)
