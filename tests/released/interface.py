"""The interface of the isofem that is imported, as text with a line for each name.

To record a release, run this file with that release's library and keep the output beside it.
"""

import argparse
import importlib
import inspect
import pkgutil

import isofem
from isofem import cli

PACKAGES = ("checking", "exact", "exercises", "ledger", "notebook", "plot")
FACES = ["isofem", *(f"isofem.{name}" for name in PACKAGES)]
#: Names from deeper down that the chapters or the manual show to readers.
SHOWN = [
    "isofem.element.kernels.backends:LARGE_WORK",
    "isofem.element.kernels.backends:SMALL_WORK",
    "isofem.files.read:MeshFileWarning",
    "isofem.mapping.inverse:bilinear_inverse",
    "isofem.model.refinement:convert",
    "isofem.model.solvers:LARGE_MODEL",
]


def modules():
    found = pkgutil.walk_packages(isofem.__path__, "isofem.")
    return [module.name for module in found if module.name != "isofem.__main__"]


def public_names():
    """Each as module:name, where it is offered and where it is defined, with a class's members."""
    names = set(SHOWN)
    for path in [*FACES, *(name for name in modules() if name.startswith("isofem.problems."))]:
        module = importlib.import_module(path)
        own = [
            name
            for name, value in vars(module).items()
            if name.isupper() or getattr(value, "__module__", "") == path
        ]
        for name in getattr(module, "__all__", [name for name in own if name[0] != "_"]):
            thing = getattr(module, name)
            names.add(f"{path}:{name}")
            if inspect.isfunction(thing) or inspect.isclass(thing):
                names.add(f"{thing.__module__}:{name}")
            for base in thing.__mro__ if inspect.isclass(thing) else ():
                if base.__module__.startswith("isofem"):
                    names |= {
                        f"{path}:{name}.{member}" for member in vars(base) if member[0] != "_"
                    }
    return sorted(names)


def parameters(thing):
    """A function's or a class's parameters. An optional one ends in =, and * is as in Python."""
    if not callable(thing):
        return []
    try:
        signature = inspect.signature(thing)
    except ValueError:  # an exception with nothing of its own
        return []
    words = []
    for each in signature.parameters.values():
        if each.kind == each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        words.append(stars + each.name + "=" * (each.default is not each.empty))
    return words


def flags(command):
    parser = argparse.ArgumentParser()
    cli.COMMANDS[command].describe(parser)
    return [flag for action in parser._actions for flag in action.option_strings]


if __name__ == "__main__":
    for name in modules():
        print("module", name)
    for name in public_names():
        print("name", name, *parameters(pkgutil.resolve_name(name)))
    for command in cli.COMMANDS:
        print("command", command, *flags(command))
