"""Uses libraries from PyPI that import `dd.cudd` themselves, and prints their answers."""

import os

import aiger
import aiger_bdd
import dd.cudd
from flamapy.metamodels.bdd_metamodel import operations
from flamapy.metamodels.bdd_metamodel.models import BDDModel
from omega.games import gr1
from omega.symbolic import fol, temporal


def game() -> object:
    """A robot must keep visiting both ends of a corridor, while a door opens now and then."""
    robot = temporal.Automaton()
    robot.declare_variables(is_open="bool", place=(0, 11))
    robot.varlist.update(env=["is_open"], sys=["place"])
    robot.init.update(env="TRUE", sys="place = 0")
    robot.action.update(
        env="TRUE",
        sys=r"""(place' \in 0..11) /\ (place' <= place + 1) /\ (place <= place' + 1)
            /\ (place = 9 => place' = 9) /\ ((place = 4 /\ place' = 5) => is_open)""",
    )
    robot.win["<>[]"] = robot.bdds_from("~ is_open")
    robot.win["[]<>"] = robot.bdds_from("place = 0", "place = 7")
    robot.qinit, robot.moore, robot.plus_one = r"\E \A", True, True
    winning, iterates, traps = gr1.solve_streett_game(robot)
    gr1.make_streett_transducer(winning, iterates, traps, robot)
    places = sorted(state["place"] for state in robot.pick_iter(winning))
    return places, int(robot.count(robot.action["impl"]))


def arithmetic() -> object:
    context = fol.Context()
    context.declare(x=(0, 31), y=(0, 31))
    u = context.add_expr(r"(x * y = 60) /\ (x < y)")
    return sorted((found["x"], found["y"]) for found in context.pick_iter(u))


def circuit() -> object:
    a, b, c, d = map(aiger.atom, "abcd")
    formula = (a ^ b ^ c) | (a & ~d)
    root, _, _ = aiger_bdd.to_bdd(formula, renamer=lambda _, name: name)
    return aiger_bdd.count(formula), aiger_bdd.count(aiger_bdd.from_bdd(root) ^ formula)


def features() -> object:
    names, model = ["car", "petrol", "electric", "towbar", "radio"], BDDModel()
    model.build_bdd("car & (petrol ^ electric) & (towbar => petrol)", names)
    model.features_vars = model.vars_features = {name: name for name in names}
    analyses = (
        operations.BDDConfigurationsNumber,
        operations.BDDProductDistribution,
        operations.BDDFeatureInclusionProbability,
        operations.BDDCoreFeatures,
    )
    return [analysis().execute(model).get_result() for analysis in analyses]


print(dd.cudd.BDD.__module__.split(".")[0], game(), arithmetic(), circuit(), features(), sep="\n")
print(end="", flush=True)
# At a normal exit, `dd.cudd` complains about the functions that the libraries still hold.
os._exit(0)
