"""Finds the blocks on a sheet: where the figures stand, and which labels go with each."""
