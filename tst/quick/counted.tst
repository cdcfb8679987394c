gap> START_TEST("counted.tst");
gap> HugeTest.Seed(1);

# The first orbits here are far beyond the memory given, so they must be counted.
gap> Chain := {G, point, projective} ->
>   HugeStabChain(GeneratorsOfGroup(G), rec(base := [point], memory := "200M", projective := projective));;
gap> Gauss := {n, k, q} -> Product([0 .. k - 1], i -> (q ^ (n - i) - 1) / (q ^ (i + 1) - 1));;
gap> G := SL(12, 2);;
gap> chain := Chain(G, One(G){[1 .. 3]}, false);;
gap> [HugeOrbitLengths(chain)[1] = Gauss(12, 3, 2), Size(chain) = Size(G), HugeErrorBound(chain) = 2 ^ -40];
[ true, true, true ]
gap> G := GL(7, 5);;
gap> chain := Chain(G, One(G){[1 .. 3]}, true);;
gap> [HugeOrbitLengths(chain)[1] = Gauss(7, 3, 5), Size(chain) = Size(G) / 4];
[ true, true ]

# An imprimitive action: the class of transvections.
gap> G := SL(13, 2);;
gap> chain := Chain(G, G.1, false);;
gap> [HugeOrbitLengths(chain)[1] = (2 ^ 13 - 1) * (2 ^ 12 - 1), Size(chain) = Size(G)];
[ true, true ]

# The whole interface works on such a chain, also from a file.
gap> G := Sp(12, 2);;
gap> path := Filename(DirectoryTemporary(), "chain");;
gap> HugeSave(Chain(G, One(G){[1 .. 4]}, false), path);
gap> chain := HugeLoad(path, rec(memory := "200M"));;
gap> x := Random(chain);;
gap> [Size(chain) = Size(G), x in G, x in chain, x * SL(12, 2).1 in chain, HugeOrbitLengths(chain)[1] > 10 ^ 7];
[ true, true, true, false, true ]
gap> ResultOfStraightLineProgram(HugeSLP(chain, x), GeneratorsOfGroup(G)) = x;
true
gap> Length(Set([1 .. 50], _ -> OnSubspacesByCanonicalBasis(HugeBase(chain)[1], Random(chain))));
50

# Suborbits, by counting and by enumerating.
gap> Lengths := {G, point, action} -> List(HugeSuborbits(GeneratorsOfGroup(G), point, action, rec(memory := "200M")), function(suborbit)
>   return First([suborbit.length], length -> Size(suborbit.stabilizer) = HugeSize(suborbit.stabilizer, rec(errorBound := 1 / 1000))
>     and ForAll(GeneratorsOfGroup(suborbit.stabilizer), x -> action(suborbit.representative, x) = suborbit.representative and action(point, x) = point));
> end);;
gap> Lengths(SL(12, 2), One(SL(12, 2)){[1 .. 3]}, OnSubspacesByCanonicalBasis) = List([0 .. 3], i -> 2 ^ (i ^ 2) * Gauss(3, i, 2) * Gauss(9, i, 2));
true
gap> Lengths(SymmetricGroup(8), (1, 2), OnPoints);
[ 1, 12, 15 ]

# A known size is checked, but a count does not prove it.
gap> HugeStabChain(SL(12, 2), rec(base := [One(G){[1 .. 3]}], memory := "200M"));
<huge stabilizer chain of size 6441762292785762141878919881400879415296000>
gap> HugeStabChain(GeneratorsOfGroup(SL(12, 2)), rec(base := [One(G){[1 .. 3]}], memory := "200M", size := 2 * Size(SL(12, 2))));
Error, HugeStabChain: the size is given as 12883524585571524283757839762801758830592000, but the group has only 6441762292785762141878919881400879415296000 elements
gap> STOP_TEST("counted.tst");
