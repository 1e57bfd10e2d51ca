"""One trajectory a beat: the reference, the atypical ones, and their average."""
