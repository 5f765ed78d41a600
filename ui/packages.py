"""Telling the user which Python packages are missing. The plugin never installs them itself."""

from __future__ import annotations

from importlib.util import find_spec

from .text import tr

NEEDED = ("numpy", "scipy", "pandas", "shapely", "pyproj", "geopandas", "matplotlib")


def packages_advice() -> str:
    """What to install and how; empty if nothing is missing."""
    missing = [name for name in NEEDED if find_spec(name) is None]
    if not missing:
        return ""
    return tr(
        "GridQuake needs these Python packages: {names}. Install them, then restart QGIS.\n"
        "Debian or Ubuntu: sudo apt install {apt}\n"
        "Windows: run OSGeo4W Setup, choose Advanced Install, and select {apt}\n"
        "macOS: use the Python inside QGIS.app to run python3 -m pip install {pip} "
        "numpy==<the version QGIS has>, so that its numpy is not replaced"
    ).format(
        names=", ".join(missing),
        apt=" ".join(f"python3-{name}" for name in missing),
        pip=" ".join(missing),
    )
