"""One sampling rate, then no hum, drift or noise."""
