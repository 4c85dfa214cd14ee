"""The immutable project: inputs and selections only, and its file."""
