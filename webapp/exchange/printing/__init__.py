"""The PDFs: drawn as vectors by ReportLab, with no browser and no system font."""
