"""One function for each stage. The rules, the Python interface and the tests all call these.

A stage takes the tables of earlier stages, by name, and a basin's settings. It returns its own
tables by name, and each that users get is written to the file of that name.
"""
