# A lens of warm water is let go in a surface layer at rest. It sheds a ring of inertia-gravity waves
# and settles into an anticyclone. SI units; g theta is the layer's reduced gravity, so theta is its
# density deficit as a part of the density below. The deformation radius is about 25 km.
title: A warm lens adjusts under rotation
constants: {radius: 35.0e3}
mesh: {rectangle: [[-200.0e3, 200.0e3], [-200.0e3, 200.0e3]], cells: [28, 28]}
initial:
  depth: "150 + 150*exp(-((x^2 + y^2)/radius^2)^2)"
  theta: "0.002 + 0.001*exp(-((x^2 + y^2)/radius^2)^2)"
boundary: outflow
sources: [{name: coriolis, f: 1.0e-4}]
scheme: {monitor: hessian}
time: {end: 172800} # two days
output:
  every: 43200
  gauges: {centre: [0, 0], rim: [50.0e3, 0]}
