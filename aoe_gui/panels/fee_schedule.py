"""The terms of an administrator's contract that are chosen once for all types of claim."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QVBoxLayout

from aoe_engine.exhibit.table import Option
from aoe_engine.methods.fees import COUNTED_FROM
from aoe_engine.project.changes import set_values
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.options import Options

_DIFFERS = "differs"
_PREPAID = {False: "Not deducted", True: "Deducted from the reserve"}


class FeeTermsPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form = Options(self._options(), self._set)
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(self.refusal)

    def _options(self) -> list[Option]:
        return [
            self._for_all("The first fee's cover counts from", "covered_from", COUNTED_FROM),
            self._for_all("Fees prepaid are", "deduct_prepaid", _PREPAID),
        ]

    def _for_all(self, label: str, field: str, choices: dict[Any, str]) -> Option:
        """Make the option for a term. The command line can give the segments different ones, which it then says."""
        values = {getattr(segment.fees, field) for segment in self._document.project.segments}
        if len(values) > 1:
            return Option(
                label, ("fees", field), _DIFFERS, "choice", {**choices, _DIFFERS: "Differs by segment"}, False
            )
        return Option(label, ("fees", field), values.pop(), "choice", choices, False)

    def _set(self, option: Option, value: Any) -> None:
        document, values = self._document, {".".join(map(str, option.path)): value}
        self.attempt(lambda: document.change(set_values(document.project, values), option.label))
        self.refresh()

    def refresh(self) -> None:
        self.form.show_options(self._options())
        has_prepaid = any(segment.fees.prepaid for segment in self._document.project.segments)
        self.form.show_only_if(("fees", "deduct_prepaid"), has_prepaid)
