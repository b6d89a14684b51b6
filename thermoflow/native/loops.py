"""One function for many elements, as a single call that both the interpreter and the translation understand."""

import casadi as ca

_NAME = "for_every_element"


def loop_over(element: ca.Function, count: int) -> ca.Function:
    """`element` takes a column of its own and a common one, and gives a column. The loop has those side by side."""
    given = [ca.MX.sym("own", element.nnz_in(0), count), ca.MX.sym("common", element.nnz_in(1))]
    return ca.Function(_NAME, given, element.map(count, [False, True]).call(given), {"never_inline": True})


def element_of(function: ca.Function) -> ca.Function | None:
    """None unless `loop_over` made the function. CasADi wraps the element in one layer or more."""
    if function.name() != _NAME:
        return None
    while not function.is_a("SXFunction"):
        if function.is_a("MXFunction"):
            steps = map(function.instruction_MX, range(function.n_instructions()))
            function = next(step for step in steps if step.is_call()).which_function()
        else:
            function = function.get_function("f")
    return function
