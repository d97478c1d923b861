"""The plugins that ship with hireflow."""
