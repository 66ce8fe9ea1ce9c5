// A made-up bay, 2 km wide, in projected metres. The sea is to the south.
//   gmsh -2 bay.geo
east = 400000;
north = 5000000;
coarse = 150;
fine = 45;

Point(1) = {east, north, 0, coarse};
Point(2) = {east + 2000, north, 0, coarse};
Point(3) = {east + 2000, north + 750, 0, 0.6 * coarse};
Point(4) = {east + 1550, north + 1100, 0, fine};
Point(5) = {east + 1300, north + 1550, 0, fine};
Point(6) = {east + 750, north + 1550, 0, fine};
Point(7) = {east + 450, north + 1100, 0, fine};
Point(8) = {east, north + 750, 0, 0.6 * coarse};
For i In {1 : 8}
  Line(i) = {i, i % 8 + 1};
EndFor

// A breakwater, which the mesh leaves out.
Point(11) = {east + 1080, north + 640, 0, fine};
Point(12) = {east + 1340, north + 580, 0, fine};
Point(13) = {east + 1350, north + 620, 0, fine};
Point(14) = {east + 1090, north + 680, 0, fine};
For i In {1 : 4}
  Line(10 + i) = {10 + i, 11 + i % 4};
EndFor

Curve Loop(1) = {1 : 8};
Curve Loop(2) = {11 : 14};
Plane Surface(1) = {1, 2};

// Once there is one group, Gmsh saves only what is in groups, so the surface needs one too.
Physical Curve("sea") = {1};
Physical Curve("land") = {2 : 8};
Physical Curve("breakwater") = {11 : 14};
Physical Surface("bay") = {1};
