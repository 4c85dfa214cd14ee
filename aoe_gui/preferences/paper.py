"""The size of paper."""

from __future__ import annotations

from typing import Literal

from PySide6.QtCore import QLocale, QSettings

_LETTER_COUNTRIES = (
    QLocale.Country.UnitedStates,
    QLocale.Country.Canada,
    QLocale.Country.Mexico,
    QLocale.Country.AnyTerritory,
)


def usual_paper() -> Literal["letter", "a4"]:
    """Return the size of paper that was last chosen, or else that of the user's country."""
    by_country = "letter" if QLocale().territory() in _LETTER_COUNTRIES else "a4"
    return "a4" if QSettings().value("paper", by_country) == "a4" else "letter"
