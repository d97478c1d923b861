"""The stage machine (`rules`) and the use cases that apply it."""
