"""Hidden Markov models: the best path, the sum over all paths, and learning the parameters.

Everything here works on three arrays of log scores, in which minus infinity means forbidden.
The chapters are those from "Markov chains" to "Learning by counting", then "Minimum durations",
"Is the recursion optimal?" and "Learning an HMM without labels".

Read ``viterbi.py`` first, with its loops in ``viterbi_kernels.py``. Then ``forward_backward.py``,
``counting.py`` (learning with labels), and ``mixture_hmm.py`` with ``baum_welch.py`` (without).
``fixed_lag.py`` decodes a live stream.
``log_scores.py`` checks input, ``recentring.py`` guards precision, ``vectorised.py`` is for speed.
"""
