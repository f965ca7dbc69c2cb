"""The C++ kernel: F4 and sparse elimination modulo a prime. `native.pyi` is its interface."""
