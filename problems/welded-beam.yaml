# A cantilever welded to a wall: its cost against how far its tip sags, under limits on stress and buckling.
#
# A design has the parts that most engineering models have: data, sizes to choose, derived quantities and limits.
# Units are inches, pounds and psi. Try --set P=7000.
parameters:
  P: 6000 # the load at the tip
  L: 14 # the overhang
  E: 30e6 # Young's modulus
  G: 12e6 # the shear modulus
  allowed_shear: 13600
  allowed_bending: 30000
variables:
  h: [0.125, 5] # the weld's thickness
  l: [0.1, 10] # the weld's length
  t: [0.1, 10] # the bar's height
  b: [0.125, 5] # the bar's width
let:
  throat_area: sqrt(2) * h * l
  radius: sqrt(l^2 + (h + t)^2) / 2 # from the centre of the two welds to a corner
  polar_moment: throat_area * (l^2 / 12 + (h + t)^2 / 4)
  load_shear: P / throat_area
  torque_shear: P * (L + l / 2) * radius / polar_moment
  weld_stress: sqrt(load_shear^2 + load_shear * torque_shear * l / radius + torque_shear^2)
  bar_stress: 6 * P * L / (b * t^2)
  buckling_load: 4.013 * sqrt(E * G) * t * b^3 / (6 * L^2) * (1 - t / (4 * L) * sqrt(E / G))
minimize:
  cost: 1.10471 * h^2 * l + 0.04811 * t * b * (L + l) # weld metal and labour, then bar stock
  deflection: 4 * P * L^3 / (E * b * t^3)
subject_to:
  shear: weld_stress <= allowed_shear
  bending: bar_stress <= allowed_bending
  weld: h <= b # a weld is no thicker than the bar
  buckling: buckling_load >= P
