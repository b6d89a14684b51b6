"""Machine code for CasADi's functions, where the extra `native` is installed. It gives the interpreter's numbers."""
