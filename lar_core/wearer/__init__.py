"""Clock time: from a wearer's recording and diary to a timeline and a saved model.

The chapter is "Your own recording". Read ``diary_model.py`` first, then ``framing.py``. The readers
of devices' files and of diaries are in ``data_generators``.
"""
