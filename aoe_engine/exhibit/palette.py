"""The colours of cells and charts, shared by the window and the exports."""

from __future__ import annotations

from typing import NamedTuple


class Palette(NamedTuple):
    paper: str
    backdrop: str
    header: str
    line: str
    text: str
    quiet: str
    accent: str
    input: str
    projected: str
    chosen: str
    flagged: str
    warning: str
    warm: str
    cool: str
    series: tuple[str, ...]


LIGHT = Palette(
    paper="#ffffff",
    backdrop="#f3f5f7",
    header="#eef1f4",
    line="#d9dee4",
    text="#1b2229",
    quiet="#5c6773",
    accent="#0f6674",
    input="#0b45c7",
    projected="#f0f6f7",
    chosen="#d3ebee",
    flagged="#fdf0cf",
    warning="#a3410b",
    warm="#f3b596",
    cool="#a9c9ee",
    series=("#0f6674", "#e0a13c", "#7d8b99", "#8e5ea2", "#5aa469", "#c8553d", "#69b3c7", "#3d4f8a"),
)

DARK = Palette(
    paper="#22272d",
    backdrop="#181c20",
    header="#2b3138",
    line="#3a424b",
    text="#e6eaee",
    quiet="#a0abb6",
    accent="#5cc1d0",
    input="#8db4ff",
    projected="#253339",
    chosen="#1f4c54",
    flagged="#4d3f1a",
    warning="#f5b26b",
    warm="#83452a",
    cool="#2b4f7c",
    series=("#5cc1d0", "#e8b45e", "#9aa8b6", "#b78ccb", "#7cc48a", "#e07b66", "#3f8fa3", "#8094d6"),
)
