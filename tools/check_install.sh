#!/bin/sh
# Installs the package from a folder, a wheel and a git URL, and runs it away from the checkout.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
git clone --quiet "$root" source
/usr/bin/python3 -m venv venv
pip="venv/bin/pip --quiet --disable-pip-version-check"
$pip wheel --no-deps --wheel-dir wheels ./source
for package in ./source wheels/gridquake-*.whl "git+file://$root"; do
  $pip install "$package"
  rm -rf demo
  venv/bin/gridquake demo --quiet --out demo >/dev/null
  venv/bin/gridquake run --quiet --out demo/run.gpkg --pga demo/made_up_pga_g.tif \
    --substations 'demo/made_up_region.gpkg|layername=substations' \
    --cells 'demo/made_up_region.gpkg|layername=tracts' | grep 'Customers out'
  venv/bin/python -c 'import gridquake.api'
  $pip uninstall --yes gridquake
done
