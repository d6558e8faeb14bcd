"""Callbacks, signals, threads and forks."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest

import translign


def test_the_callback_sees_every_iteration_on_the_calling_thread(sample):
    seen, threads = [], set()

    def callback(iteration):
        seen.append(iteration)
        threads.add(threading.current_thread())

    config = {"model1.iterations": 2, "hmm.iterations": 1, "model4.iterations": 1}
    translign.Model.train(*sample, config=config, callback=callback)
    names = [("Model 1", 1, 2), ("Model 1", 2, 2), ("HMM", 1, 1), ("Model 4", 1, 1)]
    assert [(one.model, one.number, one.of) for one in seen] == names
    assert 1 < seen[-1].perplexity[0] < seen[0].perplexity[0]
    assert threads == {threading.current_thread()}


def test_priors_add_up_and_a_function_is_asked_after_each_iteration():
    sides = ["white wine", "black cat"], ["vin blanc", "chat noir"]
    wine = translign.Prior({("wine", "vin"): 1, ("white", "blanc"): 1}, weight=20)
    cat = translign.Prior({("cat", "chat"): 1, ("black", "noir"): 1}, weight=20)
    straight, crossed = [(0, 0), (1, 1)], [(0, 1), (1, 0)]

    def links(*priors):
        return [list(pair) for pair in translign.align(*sides, priors=priors)]

    assert links() == links(lambda iteration: None) == [straight, straight]
    assert links(wine)[0] == crossed
    assert links(wine, lambda iteration: cat) == [crossed, crossed]
    with pytest.raises(ValueError, match="a prior's weight"):
        links(translign.Prior(wine.pairs, weight=-1))


def test_an_exception_in_the_callback_stops_the_training(sample):
    seen = []

    def callback(iteration):
        seen.append(iteration)
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        translign.align(*sample, callback=callback)
    assert len(seen) == 1


def test_another_thread_runs_during_work_and_can_interrupt_it():
    # Nothing but the signal ends this within the time limit, and the thread that sends it needs
    # the GIL. No Python code runs on the main thread meanwhile.
    program = """
import random, signal, threading, translign
signal.signal(signal.SIGINT, signal.default_int_handler)
words = ["".join(random.choices("abcdefgh", k=30)) for _ in range(20_000)]
pairs = list(zip(words, reversed(words)))
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    translign._native.Transliterator.train(pairs, [], "ensemble", False, 1)
except KeyboardInterrupt:
    print("interrupted")
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=60) == b"interrupted\n"


def test_ctrl_c_stops_training_and_leaves_the_module_usable(sample, model):
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])

    def callback(iteration):
        if (iteration.model, iteration.number) == ("Model 1", 1):
            timer.start()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            translign.align(sample[0] * 50, sample[1] * 50, preset="giza", callback=callback)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert translign.align(*sample) == model.align(*sample)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_train(sample, model):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(translign.align, sample).get(120) == model.align(*sample)
