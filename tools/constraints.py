"""Pin every package, for every system and Python version that the project supports.

Usage: python tools/constraints.py    (it needs uv, which `make constraints` installs)

constraints.txt gets the newest versions that the requirements allow. constraints-minimum.txt gets
the lower bounds of pyproject.toml, with tools that fit them.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LIBRARY = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["fast"]
OLDEST_PYTHON = PROJECT["requires-python"].removeprefix(">=")
EXTRAS = ["tools/requirements-lab.txt", "benchmarks/requirements.txt"]
#: Numba 0.62 is the last for Intel Macs. The other lines keep it from holding all systems back.
BY_SYSTEM = """
numba<0.63; sys_platform == "darwin" and platform_machine == "x86_64"
numba>=0.63; sys_platform != "darwin" or platform_machine != "x86_64"
numpy>=2.4; sys_platform != "darwin" or platform_machine != "x86_64"
"""


def lower_bounds() -> list[str]:
    """Each requirement of the library, held at its least version."""
    return [requirement.replace(">=", "==") for requirement in LIBRARY]


def resolve(*arguments: str) -> str:
    """Names, versions and the systems that need them, with no address."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "requirements.txt", *arguments]
    command += ["--python-version", OLDEST_PYTHON, "--no-emit-package", "isofem"]
    command += ["--no-header", "--no-annotate", "--universal"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    """Write both files, once both have been resolved."""
    with tempfile.TemporaryDirectory() as folder:
        bounds, by_system = Path(folder, "bounds.txt"), Path(folder, "by-system.txt")
        by_system.write_text(BY_SYSTEM, encoding="utf-8")
        bounds.write_text("\n".join(lower_bounds()), encoding="utf-8")
        pins = {
            "constraints.txt": resolve(*EXTRAS, str(by_system)),
            "constraints-minimum.txt": resolve("--constraint", str(bounds)),
        }
    for name, text in pins.items():
        (ROOT / name).write_text(f"# Written by `make constraints`.\n{text}", encoding="utf-8")


if __name__ == "__main__":
    main()
