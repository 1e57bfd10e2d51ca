"""What leaves the product: PDFs, exports and the API."""
