"""Diaries as people type them, and as trackers, calendars and labelling tools export them.

Read ``read_diary.py`` first. ``entries.py`` finds the entries under the header that ``header.py``
names, ``entry_times.py`` or ``label_files.py`` gives them times, with ``ends.py``, and
``overlaps.py`` settles them.
"""
