SetFactory("OpenCASCADE");
Box(1) = {0,0,0,100,40,10};
e[] = Curve In BoundingBox{-1,-1,-1,1,1,11}; e[] += Curve In BoundingBox{99,-1,-1,101,1,11}; e[] += Curve In BoundingBox{-1,39,-1,1,41,11}; e[] += Curve In BoundingBox{99,39,-1,101,41,11};
Fillet{1}{e[]}{8}
Cylinder(2) = {20,20,-1,0,0,12,6}; Cylinder(3) = {80,20,-1,0,0,12,6};
BooleanDifference(4) = {Volume{1};Delete;}{Volume{2,3};Delete;};
hot[] = Surface In BoundingBox{13,13,-1,27,27,11};
cold[] = Surface In BoundingBox{73,13,-1,87,27,11};
Physical Surface("hot", 1) = {hot[]};
Physical Surface("cold", 2) = {cold[]};
Physical Volume("part", 3) = {4};
Mesh.MeshSizeMax = 3;
