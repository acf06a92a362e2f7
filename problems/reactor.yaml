# A bifurcation diagram: the steady states of a stirred tank, which ignites at one fold and goes out at another.
#
# The model of Uppal, Ray and Poore (1974), for a first-order reaction that gives off heat. The Damköhler number Da is
# a variable like the others, so two equations in three unknowns leave a curve.

parameters:
  heat: 16 # the rise in temperature if all reacts and nothing cools
  cooling: 2

variables:
  Da: [0, 0.15]
  conversion: [0, 1]
  temperature: [0, 6]

let:
  rate: Da * (1 - conversion) * exp(temperature)

zeros:
  mass: rate - conversion
  energy: heat * rate - (1 + cooling) * temperature
