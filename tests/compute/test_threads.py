import itertools
import time

from reliverdict.compute.threads import Threads


def test_answers_come_in_order_whichever_finishes_first():
    def slow_then_quick(number):
        time.sleep(0.02 / (1 + number))
        return number

    assert list(Threads(4).map(slow_then_quick, range(20))) == list(range(20))


def test_only_a_few_chunks_are_taken_ahead():
    chunks = itertools.count()
    assert list(itertools.islice(Threads(2).map(abs, chunks), 3)) == [0, 1, 2]
    assert next(chunks) < 10
