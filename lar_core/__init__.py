"""Activity recognition with hidden Markov models: the algorithms behind the book.

Data flow one way: samples, windows, features, per-frame log scores, decoder, segments, metrics.
Each folder's ``__init__.py`` says what it is for; to read the source, begin with ``hmm``.

The public names are listed in ``__init__.pyi``. Each is imported on first use, so a program that
only decodes does not wait for scikit-learn and pandas.
"""

import lazy_loader

from . import _old_addresses

_public, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ += _old_addresses.READERS
__dir__ = __all__.copy
__getattr__ = _old_addresses.with_old_names(__name__, _public)
