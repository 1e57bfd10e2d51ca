"""Recorders: pairing, tokens, who is online, and the administrator's pages for them."""
