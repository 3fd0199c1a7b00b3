// Water on rock in a unit cube. The .msh files beside this one are Gmsh 4.15's own, from
//   gmsh -3 layers.geo -format msh22|msh41 [-bin] -o layers_22|41_text|binary.msh
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 0.5};
Box(2) = {0, 0, 0.5, 1, 1, 0.5};
BooleanFragments{ Volume{1, 2}; Delete; }{}
Physical Volume("rock") = {1};
Physical Volume("sea water") = {2};
Physical Surface("top") = Surface In BoundingBox{-1, -1, 0.9, 2, 2, 2};
Physical Surface("seabed") = Surface In BoundingBox{-1, -1, 0.4, 2, 2, 0.6};
Physical Surface("outside") = CombinedBoundary{ Volume{1, 2}; };
Physical Curve("an edge") = {1};
Physical Point("a corner") = {1};
MeshSize{ PointsOf{ Volume{:}; } } = 2;
