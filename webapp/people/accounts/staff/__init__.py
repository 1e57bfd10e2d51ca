"""The administrator's pages for users, their roles and sites."""
