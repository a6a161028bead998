"""What every other folder stands on: input checks, labels, gaps, segments and compiling.

No chapter is about these, and none needs reading first. ``checks.py`` holds the checks that each
public function runs once, on entry; ``compiling.py`` holds the one numba decorator.
"""
