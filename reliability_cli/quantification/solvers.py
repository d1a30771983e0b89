"""What is to be solved for a structure function, and the solver that takes it."""

from reliability_cli.engine.elimination.choice import function_system, systems
from reliability_cli.engine.probability.diagram_solver import DiagramSolver
from reliability_cli.engine.solver import Solver
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.structure_function import StructureFunction


def compiled_together(structure_function: StructureFunction) -> list[SystemDiagram]:
    """Return all the functions, in order. Those that are solved together share an entry."""
    return systems(structure_function)


def compiled_function(structure_function: StructureFunction, position: int) -> SystemDiagram:
    """Return the function at this position on its own."""
    return function_system(structure_function, position)


def solver_of(compiled: SystemDiagram) -> Solver:
    if compiled.solver == "diagram":
        return DiagramSolver(compiled)
    from reliability_cli.engine.elimination.solver import EliminationSolver
    from reliability_cli.engine.elimination.system_logic import SystemLogic

    assert isinstance(compiled, SystemLogic)
    return EliminationSolver(compiled)
