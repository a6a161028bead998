"""A reader's own sensor files: raw acceleration, and epoch counts.

The chapter is "Your own recording". Read ``read_recording.py`` first; ``read_epochs.py`` is its
counterpart for counts and steps, whose cells ``epoch_table.py`` finds. ``find_layout.py`` fills in
a ``Layout`` from the known devices in ``devices.py``, and guesses the rest with ``title.py``,
``header.py``, ``columns.py`` and ``cells.py``. ``table.py``, ``binary.py`` or ``gt3x.py`` then
reads the samples, and ``timing.py`` and ``units.py`` bring them to seconds and g. ``exports.py``
finds the files in an app's archive or folder.
"""
