# The zeros of a function with kinks: H2 of Example 3 of Schütze, Dell'Aere and Dellnitz (2005).
#
# The set is the three coordinate planes, and H has no derivative anywhere on it.
# For the paper's corrector that needs none: --corrector nelder-mead
variables:
  x: [-1, 1]
  y: [-1, 1]
  z: [-1, 1]
zeros:
  H: min(abs(x), abs(y), abs(z))
