"""What tables and plots alike read from a result's refrigerant circuits."""

from thermoflow.errors import InputError
from thermoflow.fluids.refrigerant import refrigerant
from thermoflow.results.layout import Flow
from thermoflow.results.result import Result


def charge_in(result: Result, component: str) -> float:
    """Beside a closed circuit, a stream that only passes through the model is no part of the charge."""
    layout, held = result._layout, result.get(f"{component}.charge", 0.0)
    if not any(circuit.closed for circuit in layout.refrigerant_circuits):
        return held
    passing = [c for c in (*layout.circuits, *layout.plain_circuits) if c.medium == "refrigerant" and not c.closed]
    inlets = {port for c in passing for way in c.passages if way.component == component for port in way.inlets}
    return held - sum(result.get(port.removesuffix("inlet") + "charge", 0.0) for port in inlets)


def supercritical_ports(result: Result, circuit: Flow) -> list[str]:
    """The ports from which fluid leaves above its critical pressure."""
    try:
        p_crit = refrigerant(circuit.fluid).p_crit
    except InputError:  # A stored result is shown even where its fluid is unknown.
        return []
    return [port for port, _ in circuit.connections if result[f"{port}.p"] > p_crit]
