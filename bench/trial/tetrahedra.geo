// The domain of examples/cylinder.geo, as Gmsh meshes it unguided.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
Physical Surface("mantle") = {1};
Physical Surface("lid") = {2};
Physical Surface("base") = {3};
Physical Volume("body") = {1};
Mesh.MeshSizeMin = 0.9;
Mesh.MeshSizeMax = 0.9;
