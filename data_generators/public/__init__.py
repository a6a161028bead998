"""A loader for each public data set.

``sources.py`` holds their addresses, credit and terms, and finds them on this machine.
"""
