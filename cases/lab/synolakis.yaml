# A solitary wave runs up a 1:19.85 beach (Synolakis 1987), in units of the depth and of gravity.
# The run needs no data. The analytic profiles to compare with are published in
# github.com/rjleveque/nthmp-benchmark-problems, BP01-DmitryN-Single_wave_on_simple_beach.
title: Solitary wave on a plane beach
gravity: 1
constants:
  height: 0.019
  beach: 19.85
  gamma: "sqrt(3*height/4)"
  crest: "beach + log(sqrt(20) + sqrt(19))/gamma"
mesh: {interval: [-5, 85], cells: 450}
bottom: "max(-x/beach, -1)"
initial:
  surface: "height/cosh(gamma*(x - crest))^2"
  u: "-height/cosh(gamma*(x - crest))^2"
boundary: {left: wall, right: outflow}
time: {end: 70}
output:
  times: [35, 40, 45, 50, 55, 60, 65]
  gauges: {shore: 0.25, slope: 9.95}
variants:
  fixed: {}
  moving: {mesh.cells: 225, scheme.monitor: hessian}
