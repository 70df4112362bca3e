"""From a Pyomo model to a matrix, and a solution back into the model.

One pass of Pyomo's standard-form compiler serves every back end, and is about three times as fast
as Pyomo's own interface to HiGHS.
"""

from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csr_array

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import InputError, NotApplicable
from cacheopt.solvers.program import Program, Solution

Product = tuple[Any, Any, Any]  # the variables z, x and y of a row z == x * y


def mark_whole(model: pyo.ConcreteModel, *variables: pyo.Var) -> None:
    """Declare that these continuous variables lose nothing by being whole, which lets CP-SAT in."""
    if model.component("may_be_whole") is None:
        model.may_be_whole = pyo.Suffix()
    for variable in variables:
        model.may_be_whole.set_value(variable, True, expand=False)


@dataclass(frozen=True)
class CompiledModel:
    model: pyo.ConcreteModel
    program: Program
    variables: list[Any]  # one for each column
    constraints: list[Any]  # one for each row; a constraint with two sides has two rows

    def start(self) -> Floats | None:
        """The values that the model's variables hold, as a warm start. NaN marks an open one."""
        values = np.array([variable.value for variable in self.variables], dtype=np.float64)
        return None if np.isnan(values).all() else values

    def load(self, solution: Solution) -> None:
        """Put the values into the model, and the duals too if it has a suffix named `dual`."""
        if solution.values is not None:
            for variable in self.model.component_data_objects(pyo.Var):
                if not variable.fixed:  # the compiler leaves out variables that nothing uses
                    variable.set_value(_nearest_zero(variable), skip_validation=True)
            for variable, value in zip(self.variables, solution.values.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)
        if solution.duals is not None and isinstance(self.model.component("dual"), pyo.Suffix):
            self.model.dual.clear()
            for constraint, dual in zip(self.constraints, solution.duals.tolist(), strict=True):
                self.model.dual[constraint] = self.model.dual.get(constraint, 0.0) + dual


def _nearest_zero(variable: Any) -> float:
    lower, upper = variable.bounds
    return float(min(max(0, lower or 0), np.inf if upper is None else upper))


def compile_model(model: pyo.ConcreteModel) -> CompiledModel:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError("the model needs exactly one active objective, and it must minimise a cost")
    try:
        form, products = _linear_form_and_products(model)
    except InfeasibleConstraintException:
        return CompiledModel(model, _contradiction(), [], [])
    except ValueError as error:
        raise NotApplicable(f"the solvers take linear rows, and cp-sat also z == x * y. {error}") from None

    variables = list(form.columns)
    product_columns = _columns_of(products, variables) if products else None
    cost, matrix = np.zeros(len(variables)), csr_array(form.A, dtype=np.float64)
    cost[: len(form.columns)] = form.c.toarray().ravel()
    matrix.resize(len(form.rows), len(variables))
    bounds = np.array([variable.bounds for variable in variables], dtype=np.float64).reshape(-1, 2)
    rhs = np.asarray(form.rhs, dtype=np.float64)
    sense = np.array([row.bound_type for row in form.rows])  # -1 for ≥, 0 for =, 1 for ≤
    marked = model.component("may_be_whole") or pyo.ComponentMap()  # a dict cannot look a Var up
    program = Program(
        cost=cost,
        offset=float(form.c_offset[0]),
        matrix=matrix,
        row_lower=np.where(sense <= 0, rhs, -np.inf),
        row_upper=np.where(sense >= 0, rhs, np.inf),
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        integer=np.array([variable.is_integer() for variable in variables], dtype=bool),
        may_be_whole=np.array([variable.parent_component() in marked for variable in variables], dtype=bool),
        products=product_columns,
    )
    return CompiledModel(model, program, variables, [row.constraint for row in form.rows])


def _linear_form_and_products(model: pyo.ConcreteModel) -> tuple[Any, list[Product]]:
    """Products are looked for only once the model has proved not to be linear, since that takes time."""
    try:
        return _linear_form(model), []
    except ValueError:
        rows = model.component_data_objects(pyo.Constraint, active=True)
        products = {row: product for row in rows if (product := _as_product(row))}
    try:
        for row in products:
            row.deactivate()
        return _linear_form(model), list(products.values())
    finally:
        for row in products:
            row.activate()


def _linear_form(model: pyo.ConcreteModel) -> Any:
    return LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)


def _as_product(row: Any) -> Product | None:
    if not row.equality or row.body.polynomial_degree() != 2:
        return None
    terms = generate_standard_repn(row.body - row.upper)
    if (
        terms.constant
        or len(terms.linear_vars) != 1
        or list(terms.quadratic_coefs) != [-terms.linear_coefs[0]]
    ):
        return None
    return terms.linear_vars[0], *terms.quadratic_vars[0]


def _columns_of(products: list[Product], variables: list[Any]) -> Ints:
    """A variable that appears in no linear row is added to `variables`."""
    column = {id(variable): position for position, variable in enumerate(variables)}
    for variable in chain(*products):
        if column.setdefault(id(variable), len(variables)) == len(variables):
            variables.append(variable)
    return np.array([[column[id(variable)] for variable in product] for product in products])


def _contradiction() -> Program:
    """The program 0 ≥ 1, which stands for a model with a row that is false whatever the variables are."""
    empty = np.zeros(0)
    return Program(empty, csr_array((1, 0)), np.ones(1), np.full(1, np.inf), empty, empty, empty.astype(bool))
