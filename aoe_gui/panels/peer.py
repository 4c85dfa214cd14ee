"""The page on which another project is compared with this one."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFileDialog, QHBoxLayout, QVBoxLayout

from aoe_engine.engagement.peer import Peer
from aoe_engine.engagement.roll import inputs_only
from aoe_engine.project.storage import load_project
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import button, plain_label, show_text
from aoe_gui.widgets.text_table import TextTable

_MOST_ROWS_IN_SIGHT = 8
_WIDEST = 50  # digits


class PeerPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.choose = button("Compare with a project…", self.choose_file)
        self.keep = QCheckBox("Keep it in this project, and put it in the report")
        self.keep.setAccessibleName(self.keep.text())
        self.keep.clicked.connect(lambda keep: self.attempt(lambda: self._keep(keep)))
        self.said, self.table = plain_label(), TextTable("Differences")
        about = (
            "Every input and selection that differs in another project file, and what each kind of difference is worth."
        )
        line = QHBoxLayout()
        line.addWidget(self.choose)
        line.addWidget(self.keep, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(about, "quiet"))
        layout.addLayout(line)
        for widget in (self.refusal, self.said, self.table):
            layout.addWidget(widget)

    def choose_file(self) -> None:
        folder = self._document.path.parent if self._document.path else Path.home()
        name, _ = QFileDialog.getOpenFileName(
            self, "Compare with", str(folder), "AOE Workbench project (*.aoe *.aoe.bak)"
        )
        if name:
            self.attempt(lambda: self._compare(Path(name)))

    def _compare(self, path: Path) -> None:
        other = inputs_only(load_project(path))
        Peer(other, self._document.project)  # raises if the two cannot be compared
        self._document.compare_with(other)

    def _keep(self, keep: bool) -> None:
        document, other = self._document, self._document.catalogue.other
        try:
            document.edit([(("peer",), other if keep else None)], "Comparison in the report", in_segment=False)
        finally:
            document.compare_with(None if document.project.peer is other else other)

    def refresh(self) -> None:
        catalogue, project = self._document.catalogue, self._document.project
        peer = catalogue.peer
        self.keep.setVisible(peer is not None)
        self.keep.setChecked(project.peer is not None and project.peer is catalogue.other)
        rows = [[each.what, each.before, each.after] for each in peer.differences] if isinstance(peer, Peer) else []
        count = f"Differences: {len(rows):,}." if rows else "No input or selection differs."
        show_text(self.said, count if isinstance(peer, Peer) else peer or "")
        self.table.setVisible(bool(rows))
        self.table.show_rows(rows, ("What", "The other estimate", "This one"), widest=_WIDEST)
        lines = min(len(rows), _MOST_ROWS_IN_SIGHT) + 1
        self.table.setFixedHeight(lines * self.table.verticalHeader().defaultSectionSize() + 12)
