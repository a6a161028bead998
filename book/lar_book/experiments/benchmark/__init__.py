"""One protocol for every method on six real data sets. See "Where HMMs stand".

Read ``protocol.py`` first. It crosses ``frame_models.py`` with ``time_models.py`` on the data of
``recordings.py``. The neural networks are in ``lar_book/networks.py``, which needs PyTorch.
"""
