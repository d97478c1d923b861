"""Workbooks. python-calamine reads the values, and a survey of each format adds what it omits."""
