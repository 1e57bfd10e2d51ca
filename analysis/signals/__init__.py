"""What every stage needs of a sampled signal: leads, windows, kernels and the portrait."""
