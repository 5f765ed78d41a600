"""What every GridQuake algorithm shares: read the inputs, run the core, save and show the results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
)
from qgis.PyQt.QtGui import QIcon

from ..core.errors import CancelledError, InputError, OutputError
from ..core.log import Log
from ..core.sources import files_behind
from ..ui.crs import lasting_crs
from ..ui.packages import packages_advice
from ..ui.text import icon, icon_path, tr
from .define import Parameter
from .destinations import Destination, destinations_of
from .help_pages import help_url
from .job import Job
from .presenting import Style, present

_WRITING_FROM = 0.85


class Group(Enum):
    PREPARE = "prepare"
    OUTAGE = "outage"
    MITIGATE = "mitigate"
    SCREEN = "screen"
    FRAGILITY = "fragility"

    @property
    def label(self) -> str:
        labels = (tr("Prepare"), tr("Outage"), tr("Mitigate"), tr("Screen"), tr("Fragility"))
        return dict(zip(Group, labels))[self]


class FeedbackLog(Log):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__()
        self._feedback = feedback
        self._percent = -1

    def show(self, message: str, warning: bool) -> None:
        (self._feedback.pushWarning if warning else self._feedback.pushInfo)(message)

    def show_progress(self, fraction: float) -> None:
        if int(100 * fraction) > self._percent:
            self._percent = int(100 * fraction)
            self._feedback.setProgress(self._percent)

    def is_cancelled(self) -> bool:
        return self._feedback.isCanceled()


class Algorithm(QgsProcessingAlgorithm):
    """A subclass describes itself, declares `inputs` and `outputs`, and writes `compute`."""

    NAME: ClassVar[str]
    GROUP: ClassVar[Group]
    STYLES: ClassVar[Mapping[str, Style]] = {}  # by output, from the top of the map down

    def inputs(self) -> list[Parameter]:
        raise NotImplementedError

    def outputs(self) -> list[Parameter]:
        raise NotImplementedError

    def numbers(self) -> dict[str, str]:
        """The labels of the numbers that it returns."""
        return {}

    def compute(self, job: Job) -> dict[str, Any]:
        """Call the core, and return layers, grids, file contents and numbers by output name."""
        raise NotImplementedError

    def drawn(
        self, job: Job, results: dict[str, Any], destinations: dict[str, Destination]
    ) -> dict[str, Any]:
        """A last step, in Processing's own thread, for results that QGIS itself must draw."""
        return results

    def name(self) -> str:
        return self.NAME

    def group(self) -> str:
        return self.GROUP.label

    def groupId(self) -> str:
        return self.GROUP.value

    def icon(self) -> QIcon:
        return icon(self.GROUP.value)

    def svgIconPath(self) -> str:
        return icon_path(self.GROUP.value)

    def helpUrl(self) -> str:
        return help_url(self)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in [*self.inputs(), *self.outputs()]:
            self.addParameter(parameter)
        for name, label in self.numbers().items():
            self.addOutput(QgsProcessingOutputNumber(name, label))

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """Let through the files that QGIS cannot open. Our readers may, or else say why not."""
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.type() in ("source", "raster", "multilayer"):
                values = value if isinstance(value, list) and value else [value]
                if all(isinstance(each, str) and files_behind(each) for each in values):
                    continue
            if not definition.checkValueIsAcceptable(value, context):
                problem = tr("{label} ({name}) is missing or cannot be used: {value}")
                return False, problem.format(
                    label=definition.description(), name=definition.name(), value=value
                )
        return True, ""

    def canExecute(self) -> tuple[bool, str]:
        advice = packages_advice()
        return not advice, advice

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        self._finished: tuple[Job, dict[str, Destination], dict[str, Any]] | None = None
        if advice := packages_advice():
            raise QgsProcessingException(advice)
        try:
            with lasting_crs():
                log = FeedbackLog(feedback or QgsProcessingFeedback())
                return self._run(parameters, context, log)
        except (InputError, OutputError) as error:
            message = str(error)
        except CancelledError:
            message = tr("Cancelled. Nothing was saved.")
        raise QgsProcessingException(message)  # out here, so that the user sees no traceback

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._finished is None:
            return {}
        job, destinations, outputs = self._finished
        self._finished = None
        with lasting_crs():  # a model's steps may be finished in its worker thread
            present(job, self.displayName(), self.STYLES, destinations, outputs, context)
        return outputs

    def _run(
        self, parameters: dict[str, Any], context: QgsProcessingContext, log: Log
    ) -> dict[str, Any]:
        from .overwriting import made_safe
        from .reading import Reader
        from .writing import Writer

        destinations = destinations_of(self, parameters, context)
        reader = Reader(self, parameters, context, log)
        job = Job(reader.values(), set(destinations), log, self.displayName(), self.NAME)
        destinations = made_safe(destinations, reader.sources)
        results = _in_fresh_thread(lambda: job.completed(self.compute(job)))
        log.stage(_WRITING_FROM, 1)
        results = self.drawn(job, results, destinations)
        outputs = Writer(self, parameters, context, log).write(results, destinations, job.record)
        self._finished = (job, destinations, outputs)
        return outputs


def _in_fresh_thread(work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """pyproj 3.7 crashes QGIS on the second run if it is used in Processing's own threads."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()
