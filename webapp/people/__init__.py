"""Who uses the product, whom it is about, and who did what."""
