"""Deals rows by claim into packets, in a scratch file, so that only a few packets are ever in memory."""

from __future__ import annotations

from pathlib import Path
from threading import Lock

import numpy as np

from aoe_engine.importing.loss_run.codes import Rows
from aoe_engine.importing.loss_run.ordering import taken

_PACKET = 100_000  # rows; about what a processor's cache can work on
_MOST_PACKETS = 384  # past this, packets grow instead, since each is read in as many parts as the file has chunks


class Packets:
    def __init__(self, path: Path, rows: int) -> None:
        self.count = min(_MOST_PACKETS, -(-rows // _PACKET))
        self._path, self._writing = path, Lock()
        self._layout = np.dtype(float)
        self._edges: dict[int, np.ndarray] = {}
        """For each chunk, by its first row, where its part of each packet starts in the scratch file."""

    def deal(self, start: int, rows: Rows, kept: np.ndarray) -> None:
        """Write the kept rows of one chunk to their packets. Any thread may call this, with the chunks in any order."""
        share = (rows["claim_id"] >> np.uint64(40)) * np.uint64(self.count) >> np.uint64(24)
        packet = np.where(kept, share.astype(np.uint16), np.uint16(self.count))
        records = np.empty(len(kept), dtype=[(name, values.dtype) for name, values in rows.items()])
        for name, values in rows.items():
            records[name] = values
        order = np.argsort(packet, kind="stable")
        edges = np.searchsorted(packet.take(order), np.arange(self.count + 1, dtype=np.uint16))
        dealt = taken(records, order[: edges[-1]])
        with self._writing, self._path.open("ab") as stream:
            self._layout, self._edges[start] = records.dtype, stream.tell() + edges * records.itemsize
            stream.write(dealt.view(np.uint8).data)

    def read(self, number: int) -> np.ndarray:
        """Read one packet: every row of some of the claims, in the order of the file."""
        parts = [self._edges[start][number : number + 2].tolist() for start in sorted(self._edges)]
        packet, filled = np.empty(sum(end - begin for begin, end in parts), dtype=np.uint8), 0
        with self._path.open("rb") as stream:
            for begin, end in parts:
                stream.seek(begin)
                filled += stream.readinto(packet.data[filled : filled + end - begin])
        return packet.view(self._layout)
