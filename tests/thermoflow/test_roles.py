import json

import pytest

import thermoflow as tf
from tests.sharing import bundled
from thermoflow import kit
from thermoflow.files import catalogue

YEAR = 365 * 86400


def renamed(name, tmp_path, **names):
    text = catalogue.systems()[name].read_text()
    for old, new in names.items():
        text = text.replace(old, new)
    (tmp_path / "renamed.toml").write_text(text)
    return tf.load(tmp_path / "renamed.toml")


class Box(kit.Component):
    """None of its names is one that the framework knows."""

    boundary = True
    shell = kit.Port("heat")
    inside = kit.Port("heat")
    theta = kit.Variable("K", "inside", default=277.15)
    drift = kit.Variable("K/s", "rate", default=0.0, rate_of="theta")
    duty = kit.Variable("", "share of the time", guess=0.5, role="switch")
    gain = kit.Variable("W", "from the room")
    taken = kit.Variable("W", "by the machine")
    extra = kit.Variable("W", "released inside", default=0.0)
    box = kit.Space("theta", cooling="taken", load="gain", heater="extra")

    def equations(self):
        yield "contact", self.inside.T, self.theta
        yield "leak", self.shell.Q, 1.2 * (self.shell.T - self.theta)
        yield "gain", self.gain, self.shell.Q + self.extra
        yield "taken", self.taken, -self.inside.Q
        yield "balance", 8000 * self.drift, self.gain - self.duty * self.taken


class Controller(kit.Component):
    boundary = True
    draw = kit.Variable("W", "electricity", default=4.0, role="power")


@pytest.fixture(scope="module")
def own_names():
    parts = tf.components
    system = tf.System("R600a").add("kitchen", parts.Ambient(T="25 degC")).add("box", Box()).add("board", Controller())
    system.add("pump", parts.Compressor(displacement="5 cm^3")).add("valve", parts.Throttle())
    system.add("hot", parts.NaturalDraftCondenser(subcooling="2 K")).add("cold", parts.PlateEvaporator(superheat="3 K"))
    system.connect("pump -> hot -> valve -> cold -> pump").connect("box.inside -> cold.heat")
    return system.connect("kitchen.heat -> hot.heat").connect("kitchen.heat -> box.shell")


def test_a_machine_gets_its_figures_from_the_roles(own_names):
    result = own_names.solve()
    power = result["pump.power"] + 4.0
    assert result["COP"] == pytest.approx(result["box.taken"] / power)
    assert result["annual_energy"] == pytest.approx(result["box.duty"] * power * YEAR)
    assert tf.exergy(result)["power"] == pytest.approx(power)


def test_studies_ask_for_roles(own_names):
    rating = tf.rate(own_names)
    assert rating.results["IEC_32"]["kitchen.T"] == 305.15
    assert rating["IEC_32.box.theta"] == 277.15
    run = tf.simulate(own_names, duration="12 h", pull_down=True, defrost={"at": "11.9 h", "duration": 60, "power": 5})
    assert run.traces["box.theta"].iloc[0] == 298.15
    assert run["annual_energy"] == pytest.approx(own_names.solve()["annual_energy"], rel=0.03)


def test_the_room_may_have_any_name(tmp_path):
    usual, other = tf.rate(bundled("static-fridge")), tf.rate(renamed("static-fridge", tmp_path, ambient="room"))
    assert dict(other) == pytest.approx(dict(usual))


def test_an_air_conditioners_rooms_may_have_any_names(tmp_path):
    system = renamed("split-ac-capillary", tmp_path, ambient="garden", indoor="office", TubeByTube="FinTube")
    test = tf.rate(system).results["B"]
    assert test.to("garden.T", "degF") == pytest.approx(82)
    assert test["net_capacity"] == pytest.approx(test["evaporator.Q"] - test["office_fan.power"])


def test_a_models_own_equation_wins(top_mount):
    result = top_mount.copy().equation("COP = evaporator.Q / compressor.power").solve()
    assert result["COP"] == pytest.approx(result["evaporator.Q"] / result["compressor.power"])


def test_a_supplied_figure_serves_in_equations(basic_cycle):
    system = basic_cycle.copy().variable("twice").equation("twice = 2 * COP").equation("COP = 1.9")
    result = system.solve(free=["compressor.isentropic_efficiency"])
    assert result["twice"] == pytest.approx(3.8)
    assert result["evaporator.Q"] / result["compressor.power"] == pytest.approx(1.9)


def test_a_subsystem_keeps_its_figures(basic_cycle):
    result = tf.System().add("unit", basic_cycle).solve()
    assert result["unit.COP"] == pytest.approx(basic_cycle.solve()["COP"]) == result["COP"]


def test_roles_are_stored_with_a_result(own_names, tmp_path):
    result = own_names.solve()
    result.save(path := tmp_path / "result.json")
    assert dict(tf.exergy(tf.load_result(path))) == pytest.approx(dict(tf.exergy(result)))
    document = json.loads(path.read_text())
    document["roles"]["switches"] = ["nothing"]
    path.write_text(json.dumps(document))
    with pytest.raises(tf.InputError, match="damaged"):
        tf.load_result(path)


def test_a_misspelt_role_is_named():
    with pytest.raises(tf.InputError, match="Did you mean 'power'"):
        kit.Variable("W", "", role="powr")


def test_a_machine_keeps_its_charge_as_a_subsystem(own_names):
    fridge = own_names.copy().set({"charge": "20 g"}, ["hot.subcooling"])
    assert tf.System().add("left", fridge).solve()["COP"] == pytest.approx(fridge.solve()["COP"])
