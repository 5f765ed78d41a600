#!/bin/sh
# Installs QGIS and the Python packages from Debian, and any that are named, unless all are there.
set -eu
packages="qgis python3-qgis qgis-providers python3-numpy python3-scipy python3-pandas python3-shapely
  python3-pyproj python3-geopandas python3-rasterio python3-matplotlib python3-gdal python3-venv
  xvfb xauth fonts-dejavu-core git make $*"
missing=""
for package in $packages; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
sudo=""
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
