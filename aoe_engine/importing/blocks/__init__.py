"""From sheets to blocks: where the figures stand, and which labels go with each."""
