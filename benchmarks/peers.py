"""The other tools, and whether they are installed."""

import functools
import shutil
import subprocess
from importlib import metadata, util

_MODULES = ("relibmss", "dd.cudd", "oxidd", "graphillion", "numpy")
PEERS = (*_MODULES, "scram")


@functools.cache
def version(peer: str) -> str | None:
    """The peer's version; None if it is missing."""
    if peer in _MODULES:
        return metadata.version(peer.partition(".")[0]) if is_importable(peer) else None
    if shutil.which(peer) is None:
        return None
    banner = subprocess.run([peer, "--version"], capture_output=True, text=True, check=False).stdout
    return next((word for word in banner.split() if word[0].isdigit()), "of unknown version")


def is_importable(module: str) -> bool:
    try:
        return util.find_spec(module) is not None
    except ImportError:
        return False
