"""The interview, the record, the report and the roll forward, in the window."""
