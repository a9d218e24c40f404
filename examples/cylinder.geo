// A cylinder of radius 1 and height 1, as five hexahedra: a square core and four curved ones.
// Tetrahedra would do too, but make many more subdomains.
core = 0.5;
Point(9) = {0, 0, 0};
For i In {1:4}
  Point(i) = {core * Cos(i * Pi/2), core * Sin(i * Pi/2), 0};
  Point(4 + i) = {Cos(i * Pi/2), Sin(i * Pi/2), 0};
EndFor
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
  Circle(4 + i) = {4 + i, 9, 5 + i % 4};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  Curve Loop(i) = {8 + i, 4 + i, -(9 + i % 4), -i};
  Plane Surface(i) = {i};
EndFor
Curve Loop(5) = {1:4};
Plane Surface(5) = {5};
Transfinite Curve{1:12} = 2;
Transfinite Surface{1:5};
Recombine Surface{1:5};

// An extrusion lists the far surface, the volume, and a surface for each curve of the loop.
For i In {1:5}
  made[] = Extrude {0, 0, 1} { Surface{i}; Layers{1}; Recombine; };
  lid[i - 1] = made[0];
  body[i - 1] = made[1];
  outer[i - 1] = made[3];
EndFor
Physical Surface("base") = {1:5};
Physical Surface("lid") = {lid[]};
Physical Surface("mantle") = {outer[{0:3}]};
Physical Volume("body") = {body[]};

Mesh.ElementOrder = 9;
