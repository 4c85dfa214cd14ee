"""From the indications to a result: comparison, selection, splits, discounting and sensitivity."""
