"""Telling senders and Prometheus what became of each report."""

from collections import deque

from planner.model.schedule import Receipt
from planner.model.topics import Topics, level
from planner.stream.link import Link
from planner.stream.metrics import Metrics

REJECTIONS_KEPT = 20
MOST_UNSENT = 20_000  # past this the oldest go, and their senders ask again


class Receipts:
    def __init__(self, link: Link, operation: str, metrics: Metrics) -> None:
        self.link, self.metrics, self._operation, self._topics = link, metrics, operation, Topics(operation)
        self.rejections: deque[tuple[str, str]] = deque(maxlen=REJECTIONS_KEPT)  # the latest: who, and why
        self._unsent: deque[tuple[str, str]] = deque(maxlen=MOST_UNSENT)
        metrics.expect(operation)

    def count(self, kind: str, outcome: str, reports: int = 1) -> None:
        self.metrics.reports.labels(self._operation, kind, outcome).inc(reports)

    def send(self, kind: str, source: str, receipt: Receipt) -> None:
        """Those for a gateway's devices go to the gateway."""
        sender = level(source) if kind == "vehicle" else source.partition("/")[0]
        self._unsent.append((self._topics.receipt(sender), receipt.model_dump_json()))
        self.flush()
        if receipt.reason:
            self.rejections.append((source, receipt.reason))

    def flush(self) -> None:
        while self._unsent and self.link.publish(*self._unsent[0]):
            self._unsent.popleft()
