"""What is measured on the averaged cycle."""
