"""A seeded simulator for each paper, which follows the paper's description of its data.

``belt.py`` is paper 1's, ``wrist.py`` paper 2's, ``activity_stream.py`` paper 3's and
``gestures.py`` paper 4's. The first three build their signals with ``_motion.py``.
"""
