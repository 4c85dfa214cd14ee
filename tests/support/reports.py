"""Exported reports, read back."""

import io

from pypdf import PdfReader

from aoe_engine.export import report
from aoe_engine.export.binder import Binder
from aoe_engine.export.options import ExportOptions


def squeezed(text):
    """The text without white space, which a PDF's text has wherever the typesetting put it."""
    return "".join(text.split())


class Printed:
    """A report as a PDF, with each page's squeezed text and each bookmark's page number."""

    def __init__(self, binder):
        self.reader = reader = PdfReader(io.BytesIO(report.build(binder, lambda _share: None)))
        self.pages = [squeezed(page.extract_text()) for page in reader.pages]
        entries = [each for entry in reader.outline for each in (entry if isinstance(entry, list) else [entry])]
        self.bookmarks = {entry.title: reader.get_destination_page_number(entry) + 1 for entry in entries}

    def has(self, text):
        return any(squeezed(text) in page for page in self.pages)


def print_project(project, **options):
    return Printed(Binder(project, lambda _share: None, ExportOptions(**options)))
