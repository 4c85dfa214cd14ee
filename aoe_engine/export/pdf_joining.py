"""Joins the PDF: puts the exhibits, which were typeset in batches, onto pages that the report has kept free.

Those pages have the footers, the bookmarks and the targets of the contents' links, and so all of them stay right.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject


class Batch:
    """A PDF of some exhibits, typeset in one run of Typst."""

    def __init__(self, content: bytes) -> None:
        self.content, reader = content, PdfReader(io.BytesIO(content))
        self.length = len(reader.pages)
        marks: Sequence[Any] = reader.outline
        self.starts = [reader.get_destination_page_number(mark) or 0 for mark in marks]
        """The page, counted from 0, on which each of its exhibits starts."""


def joined(report: bytes, batches: Sequence[Batch]) -> bytes:
    """The report with the batches' pages drawn on its last pages, each of which keeps its own footer."""
    writer = PdfWriter(clone_from=io.BytesIO(report))
    at = len(writer.pages) - sum(batch.length for batch in batches)
    shows_footer = _stream(writer, b"\nQ /Footer Do\n", {})
    saves_state = _stream(writer, b"q\n", {})
    for batch in batches:
        reader = PdfReader(io.BytesIO(batch.content))
        for source in reader.pages:
            page: Any = writer.pages[at]
            form = {"/Subtype": NameObject("/Form"), "/BBox": page.mediabox, "/Resources": page["/Resources"]}
            footer = _stream(writer, page["/Contents"].get_data(), form)
            resources: Any = DictionaryObject(source["/Resources"].clone(writer))  # type: ignore[call-overload]
            forms = {**resources.get("/XObject", DictionaryObject()).get_object(), NameObject("/Footer"): footer}
            resources[NameObject("/XObject")] = DictionaryObject(forms)
            page[NameObject("/Resources")] = resources
            page[NameObject("/Contents")] = ArrayObject(
                [saves_state, source.raw_get("/Contents").clone(writer), shows_footer]
            )
            at += 1
        writer.reset_translation(reader)
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


def _stream(writer: PdfWriter, data: bytes, entries: dict[str, Any]) -> Any:
    stream = DecodedStreamObject()
    stream.set_data(data)
    stream.update({NameObject(key): value for key, value in entries.items()})
    return writer._add_object(stream)  # pypdf has no public way to add a stream
