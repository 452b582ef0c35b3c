import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nvmodels as nv

METHODS = ["sorting", "mobius", "event-lp", "focal-lp"]


def random_belief(rng):
    demands, count = rng.uniform(0, 100, rng.integers(1, 8)), rng.integers(1, 10)
    masses = rng.dirichlet(np.ones(count))
    belief = nv.Belief([{"on": rng.choice(demands, rng.integers(1, 6)), "mass": mass} for mass in masses])
    by = [belief, "vacuous", "mean-preserving"][rng.integers(3)]
    return belief if rng.random() < 0.5 else nv.Contamination(demands, None, rng.random(), by)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1.0, 1e9]))
def test_the_four_ways_to_the_choquet_integral_agree(seed, unit):
    belief = random_belief(np.random.default_rng(seed))
    expected = sum(mass * unit * np.sin(event).min() for event, mass in nv.mobius(belief).items())
    for capacity in (belief, nv.inverse_mobius(belief)):
        found = [nv.choquet(lambda d: unit * np.sin(d), capacity, method) for method in METHODS]
        assert found == pytest.approx([expected] * 4, abs=1e-10 * unit)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_a_belief_function_is_the_lower_envelope_of_its_core_and_the_transforms_undo_each_other(seed):
    belief = random_belief(np.random.default_rng(seed))
    capacity, masses = nv.inverse_mobius(belief), nv.mobius(belief)
    for event, number in capacity.items():
        assert number == pytest.approx(sum(mass for focal, mass in masses.items() if set(focal) <= set(event)))
    assert nv.lower_envelope(belief) == pytest.approx(capacity)
    assert nv.mobius(capacity) == pytest.approx(masses)
    assert nv.is_belief(capacity)


def test_a_known_mean_gives_a_belief_function_and_a_known_variance_too_does_not():
    """Remark 1 of Cinfrignini, Lorenzini and Petturiti."""
    values = [40, 30, 20, 10]
    assert nv.is_belief(nv.lower_envelope(nv.Moments(mean=25), values))
    envelope = nv.lower_envelope(nv.Moments(mean=25, std=125**0.5), values)
    assert [envelope[event] for event in [(20, 30, 40), (30, 40), (20, 30), (30,)]] == pytest.approx(
        [4 / 6, 2 / 6, 3 / 6, 0], abs=1e-9
    )
    assert not nv.is_belief(envelope)


def test_a_capacity_that_is_no_belief_function_has_an_integral_but_no_core_program():
    capacity = {(10,): 0.7, (20,): 0.6, (20, 10): 1.0}
    assert nv.mobius(capacity) == pytest.approx({(10,): 0.7, (20,): 0.6, (10, 20): -0.3})
    assert [nv.choquet(lambda d: d, capacity, method) for method in METHODS[:2]] == pytest.approx([16, 16])
    with pytest.raises(nv.InputError, match="needs a belief function"):
        nv.choquet(lambda d: d, capacity, "event-lp")


def test_only_the_program_with_a_row_for_each_event_refuses_many_demands():
    known = nv.Contamination(np.arange(300), None, 0.5, "mean-preserving")
    assert nv.choquet(np.sin, known, "focal-lp") == pytest.approx(nv.choquet(np.sin, known))
    with pytest.raises(nv.InputError, match=r"300 demands .* past the limit of 12"):
        nv.choquet(np.sin, known, "event-lp")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nv.mobius({(10,): 0.5, (10, 20): 1}), r"no entry for the event \(20.0,\)"),
        (lambda: nv.mobius({(10,): 0, (20,): 0, (10, 20): 1, (20, 10): 0.5}), "contradicts"),
        (lambda: nv.is_belief({(): 0.1, (10,): 1}), "must be at most 0"),
        (lambda: nv.is_belief([0.5]), "capacity must be"),
        (lambda: nv.lower_envelope(nv.Moments(mean=25)), "give the `values`"),
        (lambda: nv.inverse_mobius({tuple(range(17)): 1}), "past the limit of 16"),
        (lambda: nv.choquet(np.sin, nv.Belief({(1,): 1}), "sort"), "did you mean 'sorting'"),
    ],
)
def test_a_mistake_is_named(call, words):
    with pytest.raises(nv.InputError, match=words):
        call()
