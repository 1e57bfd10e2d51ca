"""Users, sites, roles and the gate that decides who sees what."""
