"""The patient's page: their recordings over time, with dated notes."""
