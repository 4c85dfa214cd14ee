"""Open points: the one list of whatever should make an actuary doubt the reserve."""
