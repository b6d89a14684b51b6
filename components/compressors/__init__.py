"""Compressors."""

from .displacement import Compressor
from .injected import InjectedCompressor
from .map import MapCompressor
from .semi_empirical import SemiEmpiricalCompressor

__all__ = ["Compressor", "InjectedCompressor", "MapCompressor", "SemiEmpiricalCompressor"]
