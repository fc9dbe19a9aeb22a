"""A public signature says what may be passed."""

import inspect
import pkgutil
import re

from released.interface import public_names


def test_no_public_signature_says_any():
    vague = set()
    for name in public_names():
        thing = pkgutil.resolve_name(name)
        function = thing.__init__ if inspect.isclass(thing) else thing
        if inspect.isfunction(function):
            for parameter, kind in function.__annotations__.items():
                if (isinstance(kind, str) and re.search(r"\bAny\b", kind)) or str(
                    kind
                ) == "typing.Any":
                    vague.add(parameter)
    assert vague == {"style"}  # whatever Matplotlib takes
