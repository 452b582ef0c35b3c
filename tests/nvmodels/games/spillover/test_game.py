"""What a spillover game refuses, and how it is shown."""

import json
import pickle

import pytest
from scipy import stats

import nvmodels as nv
from formulations.complementarity import newton

RANGE, SHOP = nv.Moments(support=(20, 70)), nv.Newsvendor(20, 10)


def game(rival=RANGE, **north):
    first = {
        "name": "north",
        "model": SHOP,
        "demand": RANGE,
        "criterion": "absolute-regret",
        "spills_to": {"south": 0.5},
    }
    return nv.SpilloverGame([nv.Player(**first | north), nv.Player("south", SHOP, rival, spills_to={"north": 0.5})])


class Mine(nv.AmbiguitySet):
    support = (20, 70)

    def worst_case(self, payoff):
        return nv.Discrete([20])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spills_to": {"south": 0.7, "east": 0.6}}, "'north'.*sum to 1.3"),
        ({"spills_to": {"south": -0.1}}, "'north'.*spills_to.south"),
        ({"spills_to": {"south": 0.1, "east": float("nan")}}, "'north'.*spills_to.east is NaN"),
        ({"spills_to": {"suoth": 0.5}}, "'north'.*'suoth': did you mean 'south'"),
        ({"spills_to": {"north": 0.5}}, "'north'.*itself"),
        ({"name": "south", "spills_to": {}}, "'south' is used 2 times"),
        ({"rivals_believe": (30, 90)}, "'north'.*outside rivals_believe"),
        ({"rivals_believe": (0, None)}, "'north'.*finite"),
        ({"rivals_believe": (0, 90), "criterion": "maximin", "rival": stats.uniform(1, 2)}, "'north'.*rivals_believe"),
        ({"rival": nv.Moments(mean=50, std=5)}, "'north'.*bounded range.*'south'"),
        ({"criterion": nv.CVaR(tail=0.1)}, "'north'.*must be maximin"),
        ({"criterion": "relative-regret", "demand": nv.Moments(support=(0, 70))}, "'north'.*not defined"),
        ({"criterion": "relative-regret", "model": nv.Newsvendor(10, 10)}, "'north'.*not defined"),
        ({"model": nv.Newsvendor(20, 10, integer=True)}, "'north'.*integer"),
        ({"model": nv.Newsvendor(20, 10, salvage=11)}, "'north'.*unbounded"),
        ({"model": nv.Newsvendor(20, 0), "criterion": "maximin", "rival": stats.expon()}, "'north'.*unbounded"),
        ({"demand": Mine(), "criterion": "maximin"}, "'north'.*convex"),
        ({"criterion": "maximin", "rival": stats.norm(50, 5)}, "'south'.*negative"),
    ],
)
def test_a_mistake_gets_a_message_that_names_the_player(changes, words):
    with pytest.raises(nv.InputError, match=words):
        nv.equilibrium(game(**changes))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nv.nash_gap(game(), [50]), "1 entries for 2"),
        (lambda: nv.nash_gap(game(), [50, -1]), "'south'.*negative"),
        (lambda: nv.nash_gap(game(), {"north": 50}), "no entry for player 'south'"),
        (lambda: nv.best_response(game(), "west", [1, 2]), "no player named 'west'"),
        (lambda: game().performance([1, 2], RANGE), "'north'.*known law"),
        (lambda: game().performance([1, 2], [stats.expon()]), "1 entries for 2"),
        (lambda: nv.equilibrium(game(rivals_believe=(10, 90))).strategies["north"](5, 50), r"'north'.*\[5, 50\]"),
        (lambda: nv.formulate(game(criterion="relative-regret")).pyomo, "not linear.*'north'"),
    ],
)
def test_a_bad_question_gets_a_message(call, words):
    with pytest.raises(nv.InputError, match=words):
        call()


def test_a_failure_to_converge_gives_the_gap(monkeypatch):
    monkeypatch.setattr(newton, "solve", lambda target, low, *rest: low + 20)
    with pytest.raises(nv.SolverError, match=r"Nash gap of 375.*'north'"):
        nv.equilibrium(game())


@pytest.mark.parametrize(
    "changes",
    [
        {"rivals_believe": (10, 90)},
        {"criterion": "maximin", "demand": stats.uniform(20, 50), "rival": stats.uniform(20, 50)},
        {"criterion": "maximin", "rival": nv.Moments(mean=50, std=5)},
    ],
)
def test_games_and_results_pickle_and_print(changes):
    stated = game(**changes)
    found = pickle.loads(pickle.dumps(nv.equilibrium(stated)))
    assert nv.formulate(pickle.loads(pickle.dumps(stated))).solve().orders.tolist() == found.orders.tolist()
    assert json.loads(json.dumps(found.to_dict()))["names"] == ["north", "south"]
    assert "north" in str(found)
    assert "⊥" in str(nv.formulate(stated))


def test_the_pyomo_form_honours_added_constraints_and_is_written(tmp_path):
    import pyomo.environ as pyo

    program = nv.formulate(game())
    program.write(tmp_path / "game.lp")
    assert "order(north)" in (tmp_path / "game.lp").read_text()
    assert nv.equilibrium(game(), solver="highs").orders == pytest.approx([57.5, 20])
    program.pyomo.cap = pyo.Constraint(expr=program.pyomo.order["north"] <= 50)
    with pytest.raises(nv.InputError, match="no equilibrium satisfies"):
        program.solve()
    program.pyomo.cap.set_value(program.pyomo.order["north"] ** 2 <= 50)
    with pytest.raises(nv.InputError, match="'cap' is not linear"):
        program.solve()
