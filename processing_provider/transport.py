"""Requests through QGIS's network stack, which knows the user's proxy and certificates."""

from __future__ import annotations

import time

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ..core.base.log import Log
from ..core.location.nominatim import Answer

_POLL_MS = 50
_ATTRIBUTE = QNetworkRequest.Attribute


def get(url: str, timeout_s: float, log: Log) -> Answer:
    """Gives up at the time limit, and as soon as the user cancels."""
    request = QNetworkRequest(QUrl.fromEncoded(url.encode()))
    request.setAttribute(
        _ATTRIBUTE.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy
    )
    request.setAttribute(_ATTRIBUTE.CacheSaveControlAttribute, False)
    reply, deadline = QgsNetworkAccessManager.instance().get(request), time.monotonic() + timeout_s
    loop, poll = QEventLoop(), QTimer()
    reply.finished.connect(loop.quit)
    poll.timeout.connect(loop.quit)
    poll.start(_POLL_MS)
    try:
        while not reply.isFinished():
            log.check()
            if time.monotonic() > deadline:
                return Answer(None)
            loop.exec()
        status = reply.attribute(_ATTRIBUTE.HttpStatusCodeAttribute)
        if not status or (status == 200 and reply.error() != reply.NetworkError.NoError):
            raise ConnectionError(reply.errorString().replace(url, "its URL"))  # it may hold a key
        return Answer(
            status, bytes(reply.readAll()), bytes(reply.rawHeader(b"Retry-After")).decode()
        )
    finally:
        poll.stop()
        reply.abort()
        reply.deleteLater()
