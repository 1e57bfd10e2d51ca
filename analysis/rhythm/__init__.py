"""The rhythm: the beats' kinds, the episodes, and the variability of the rate."""
