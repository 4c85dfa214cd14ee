"""The ids of the open points that are about a table, a block or a flag.

An acceptance is saved under its point's id, so an id is made of keys alone and never of words for people.
"""

from __future__ import annotations

import re

from aoe_engine.exhibit.block import Block, Flag
from aoe_engine.exhibit.table import Table
from aoe_engine.project.released import BLOCKS_IN_IDS, FLAGS_IN_IDS

_OF_A_BLOCK = 20  # the characters of a block's key that the id of a flag keeps, since a key may hold a user's own name


def id_of_table(kind: str, table: Table) -> str:
    return _plain(f"{kind}:{table.key}")


def id_of_block(kind: str, block: Block) -> str:
    return _plain(f"{kind}:{block.table.key} {_released_key(block)}")


def id_of_flag(block: Block, flag: Flag) -> str:
    return _plain(f"cell:{block.table.key} {_released_key(block)[:_OF_A_BLOCK]} {FLAGS_IN_IDS.get(flag.key, flag.key)}")


def _released_key(block: Block) -> str:
    return BLOCKS_IN_IDS.get(f"{block.table.key}.{block.key}") or BLOCKS_IN_IDS.get(block.key, block.key)


def _plain(text: str) -> str:
    return re.sub(r"[^a-z0-9:]+", "_", text.lower()).strip("_")
