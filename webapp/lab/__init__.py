"""The simulator and the classifier."""
