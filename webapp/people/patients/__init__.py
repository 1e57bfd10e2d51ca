"""The people whose ECGs are kept."""
