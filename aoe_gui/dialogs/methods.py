"""Changing the methods in use."""

from __future__ import annotations

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import listed
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.job import wanted_methods
from aoe_gui.dialogs.method_ticks import MethodTicks
from aoe_gui.document import Document
from aoe_gui.widgets.text import plain_label

Button = QDialogButtonBox.StandardButton


class MethodsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Methods in use")
        self._document, project = document, document.project
        self._proposed = wanted_methods(apply_edits(project, [(("methods",), None)]))
        self._weighted = {key for each in project.segments for key, weight in each.selection.weights.items() if weight}
        self.methods = MethodTicks([method.id for method in document.methods_in_use])
        held = [box for key, box in self.methods.boxes.items() if key in self._weighted]
        for box in held:
            box.setEnabled(False)
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.ok = buttons.button(Button.Ok)
        self.propose = buttons.addButton("As proposed", QDialogButtonBox.ButtonRole.ResetRole)
        self.propose.clicked.connect(lambda: self.methods.tick({*self._proposed, *self._weighted}))
        for signal in (self.propose.clicked, self.methods.clicked):
            signal.connect(lambda: self.ok.setEnabled(bool(self.methods.ticked)))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("The pages, the walkthrough and the standard exports cover these methods."))
        layout.addWidget(self.methods)
        if held:
            names = listed([box.text() for box in held])
            layout.addWidget(plain_label(f"A method stays in use while it has a weight: {names}.", "quiet"))
        layout.addWidget(buttons)

    def accept(self) -> None:
        ticked, document = self.methods.ticked, self._document
        if set(ticked) != {method.id for method in document.methods_in_use}:
            document.edit([(("methods",), ticked)], "Methods in use", in_segment=False)
        super().accept()
