"""The panel's save button: a run's temporary layers become one GeoPackage."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsProject, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog

from ...core.base.errors import InputError, OutputError
from ...core.files.geopackage import finish_table, require_replaceable, save_default_style
from ...core.files.sources import files_behind, is_among
from ...core.files.staging import Staging
from ..records import record_of, style_xml
from ..runs import LoadedRun
from ..text import tr


def temporary_layers(run: LoadedRun) -> list[QgsVectorLayer]:
    """The results in the run's group that would be lost when QGIS closes."""
    group = QgsProject.instance().layerTreeRoot().findLayer(run.substations_id).parent()
    layers = [node.layer() for node in group.findLayers()]
    return [
        layer
        for layer in layers
        if isinstance(layer, QgsVectorLayer)
        and layer.providerType() == "memory"
        and record_of(layer)
    ]


def ask_and_save(iface: Any, run: LoadedRun) -> None:
    folder = QgsProject.instance().homePath() or str(Path.home())
    name, _ = QFileDialog.getSaveFileName(
        iface.mainWindow(), tr("Save the results"), f"{folder}/outage.gpkg", "GeoPackage (*.gpkg)"
    )
    if not name:
        return
    path = Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg")
    try:
        save(run, path)
    except (InputError, OutputError) as error:
        iface.messageBar().pushCritical("GridQuake", escape(str(error)))
        return
    iface.messageBar().pushSuccess(
        "GridQuake", tr("The results are now in {file}.").format(file=escape(path.name))
    )


def save(run: LoadedRun, path: Path) -> None:
    """The layers stay where they are in the project, and read from the file from now on."""
    project = QgsProject.instance()
    if any(is_among(path, files_behind(layer.source())) for layer in project.mapLayers().values()):
        raise OutputError(
            tr("The project uses {file}. Choose another name.").format(file=path.name)
        )
    tables: dict[str, list[QgsVectorLayer]] = {}
    for layer in temporary_layers(run):
        record = record_of(layer)
        # The maps of the several times are views of one table, and a model's steps may share names.
        name = record["output"]
        if record["algorithm"] != "outagescenario":
            name = f"{record['algorithm']}_{name}"
        tables.setdefault(name.lower(), []).append(layer)
    for table in tables:
        require_replaceable(path, table, named_by_user=False)
    with Staging() as staging:
        staged = staging.path_for(path, keep_contents=True)
        for table, (layer, *_) in tables.items():
            _write(layer, staged, table)
    for table, layers in tables.items():
        for layer in layers:
            layer.setDataSource(
                f"{path}|layername={table}", layer.name(), "ogr", QgsDataProvider.ProviderOptions()
            )
    project.setDirty()


def _write(layer: QgsVectorLayer, path: Path, table: str) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", table
    if path.exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsProject.instance().transformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise OutputError(message)
    finish_table(path, table, record_of(layer))
    save_default_style(path, table, style_xml(layer))
