-s scheme.limiters.tvb.m=50
-s scheme.monitor.delta=0.2
-s scheme.monitor=hessian
-s sources.manning.n=0.01*2
-s boundary.top=outflow
-s mesh.cells.0=3
mesh: {rectangle: [[0, 1], [0, 1]], cells: [2, 2], refine: 1}
initial:
  surface: 1
time: {end: 1}
scheme:
  degree: 1
  motion: {pin: "x > 0"}
sources:
  - {name: coriolis, f: y}
variants:
  chosen: {scheme.flux.speed: global, output.gauges.a: [0, 0]}
