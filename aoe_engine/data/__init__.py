"""A segment's data as blocks: its triangles, calendar years, earned shares and paid AOE."""
