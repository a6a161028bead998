import numpy as np
import pytest

from lar_book.experiments.min_duration.long_visits import ORDERS, Segment, join, train

rng = np.random.default_rng(0)
PIECES = [Segment(p, a, rng.normal(size=(10, 3))) for p in range(10) for a in "ab"]


@pytest.mark.parametrize("order", ORDERS)
def test_joining_uses_each_frame_once_under_its_own_label(order):
    segments = join(PIECES, 25, order, 0)
    assert [len(s.X) for s in segments] == [25] * 8
    for name in "ab":
        given, used = (
            np.vstack([s.X for s in own if s.activity == name]) for own in (PIECES, segments)
        )
        np.testing.assert_array_equal(np.sort(given, axis=0), np.sort(used, axis=0))


def test_the_held_out_people_are_not_learned_from():
    model, held_out = train(PIECES, 0)
    people = {s.person for s in held_out}
    changed = [s._replace(X=s.X + 9) if s.person in people else s for s in PIECES]
    assert len(people) == 7
    np.testing.assert_array_equal(train(changed, 0)[0].codebook_.centres_, model.codebook_.centres_)
