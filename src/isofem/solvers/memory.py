"""How much more memory this process can take before it is refused or killed."""

from pathlib import Path

from ..compiling import can_import

#: Where Linux keeps the limit of a container, in the two versions of control groups.
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_memory() -> float:
    """The least of the machine's free bytes, its container's, and those that ulimit leaves."""
    if not can_import("psutil"):  # as in a browser, where an allocation just fails
        return float("inf")
    import psutil

    process = psutil.Process()
    own, rooms = process.memory_info(), [psutil.virtual_memory().available]
    for path in map(Path, CONTAINER_LIMITS):
        if path.exists() and (limit := path.read_text().strip()).isdigit():
            rooms.append(int(limit) - own.rss)
    if hasattr(psutil, "RLIMIT_AS") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        rooms.append(most - own.vms)
    return float(max(0, min(rooms)))
