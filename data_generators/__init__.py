"""Where data come from: simulators, public data sets, and a reader's own devices and diaries.

The public names are listed in ``__init__.pyi``, and each is imported on first use.
"""

import lazy_loader

from lar_core import _old_addresses

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = _old_addresses.with_old_names(__name__, _public)
