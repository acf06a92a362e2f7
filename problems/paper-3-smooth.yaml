# A smooth implicit surface: H1 of Example 3 of Schütze, Dell'Aere and Dellnitz (2005).
#
# With `zeros` in place of objectives, the boxes cover the set H(x, y, z) = 0 inside the bounds.
variables:
  x: [-2, 2]
  y: [-2, 2]
  z: [-2, 2]
zeros:
  H: x^4 - 3*x*y - cos(4*z) + cos(x*y)
