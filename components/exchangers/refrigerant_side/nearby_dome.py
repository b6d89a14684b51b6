"""Cheap properties for each of many tubes."""

import casadi as ca

from thermoflow.kit import Expr, Saturation, State


class NearbyDome(Saturation):
    """Its own saturation lines, with the single phases of a dome nearby: they cost a fifth as much."""

    def __init__(self, p: Expr, nearby: Saturation) -> None:
        super().__init__(nearby.fluid, p)
        self._nearby = nearby

    def state(self, h: Expr) -> State:
        """Only superheat, subcooling and specific heats may be read from it."""
        return self._nearby.state(self._nearby.liquid.h + self.quality(h) * self._nearby.latent_heat)

    def quality(self, h: Expr) -> Expr:
        return (h - self.liquid.h) / self.latent_heat

    def temperature(self, h: Expr) -> Expr:
        if self.fluid.curved:
            return State(self, h).T
        state, glide = self.state(h), ca.fmin(ca.fmax(self.quality(h), 0), 1) * (self.vapour.T - self.liquid.T)
        return self.liquid.T + glide + ca.fmax(state.superheat, 0) - ca.fmax(state.subcooling, 0)
