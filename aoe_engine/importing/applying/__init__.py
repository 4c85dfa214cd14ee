"""From the plan's tables to the project."""
