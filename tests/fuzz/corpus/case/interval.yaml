title: "A <seed>"
gravity: "2*a"
constants: {a: 0.5, c: "sqrt(g)"}
mesh: {interval: [-1, 1], cells: 4}
bottom: "abs(x + 0.3) < 0.1 && x != 0 ? max(0.5, cos(10*pi*x)^2) : -atan2(x, 1)"
initial: &start {depth: "2 - b", hu: 0, theta: "x < 0 ? 3 : 5"}
boundary: {left: {type: discharge, q: "1 + t", theta: 1}, right: {type: state, <<: *start}}
time: {end: "1/c", cfl: 0.1}
output: {times: [0.07], every: 0.5, formats: [], gauges: {g5: 0.5}, gauge_every: 0.05}
exact: *start
