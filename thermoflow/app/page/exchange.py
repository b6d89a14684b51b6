"""Fixing a variable or freeing one. The count must stay right, so the dialog asks what gives way in exchange."""

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.widgets import box, button, dialog, entry, menu_of, text
from thermoflow.app.state.fields import typeset
from thermoflow.errors import InputError


def exchange(bench: Bench, name: str) -> None:
    session = bench.session
    if session.outline is None or name not in session.outline.quantities:
        return
    freeing, quantity = session.is_fixed(name), session.outline.quantities[name]

    def offer(held: str | None) -> None:
        value.set_visibility(held is not None)
        if held:
            field = bench.field(held)
            value.value = field.number(session.value(held))
            value.props["suffix"] = typeset(field.unit)

    def apply() -> None:
        held, freed = (partner.value, name) if freeing else (name, partner.value)
        try:
            values = {held: bench.field(held).read(value.value or "")} if held else {}
        except InputError as error:
            complaint.text = typeset(str(error))
        else:
            bench.act(session.give, values, freed or "")
            window.close()

    # The likeliest partner is the one that undoes an earlier exchange.
    quantities = session.outline.quantities
    if freeing:
        earlier = [other for other in session.case.free if other in quantities] * (quantity.model_value is None)
    else:
        given = [
            other for other in session.case.values if other in quantities and quantities[other].model_value is None
        ]
        earlier = given * (name in session.case.free)
    with dialog(f"{'Free' if freeing else 'Fix'} {name}") as window:
        text(quantity.variable.meaning, "hint")
        label, others = ("Fix instead", bench.outputs()) if freeing else ("Free instead", bench.inputs())
        with box("pair reversed" if freeing else "pair"):
            value = entry("Value").on("keydown.enter", apply)
            first = next((other for other in reversed(earlier) if other in others), None)
            partner = menu_of(label, others, first, with_input=True, clearable=True)
        if quantity.shared and not freeing:
            text("This sets it for one mode alone, so nothing need be freed.", "hint")
        else:
            text("One variable gives way to another. Leave that open, and the model says which compete.", "hint")
        complaint = text("", "complaint")
        with box("bar end"):
            button("Cancel", window.close)
            button("Free" if freeing else "Fix", apply, main=True)
    if freeing:
        partner.on_value_change(lambda event: offer(event.value))
    offer(partner.value if freeing else name)
