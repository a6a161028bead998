"""Paper 3: notice changes in a stream, and grow a dictionary of activities, with no labels.

The chapters are "Noticing a change" (``change.py``, the one to read first), "Growing the
dictionary" (``paper_learner.py``) and "A steadier learner" (``robust_learner.py`` and
``separation.py``). ``dictionary.py`` gives both learners one interface.
``offline.py`` is for a finished recording: see "A timeline with no diary".
"""
