"""The engagement around the figures: the interview, the record, the narrative, and next year's review."""
