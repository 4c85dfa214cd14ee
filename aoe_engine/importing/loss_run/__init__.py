"""Turns a loss run into triangles.

DuckDB parses the file on all cores, and spills what does not fit in memory. The rows are then screened and dealt by
claim into packets small enough to sort in the processor's cache, so that time grows in line with the file and memory
does not grow at all.
"""
