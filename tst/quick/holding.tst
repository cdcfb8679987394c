gap> START_TEST("holding.tst");

# No answer depends on how the matrices are held, and results are held as the generators are.
gap> HugeTest.Failures([1, 3 .. 799], case -> HugeTest.HoldingAgrees(GeneratorsOfGroup(case.group), Size(FieldOfMatrixGroup(case.group)),
>                                                                  case.judge, case.perm));
[  ]

# Entries in GF(2), compressed over GF(4).
gap> HugeTest.Seed(1);
gap> over := {q, x, n} -> HugeTest.Compressed(q, PermutationMat(x, n, GF(2)));;
gap> G := UseHugeGrp(Group(GeneratorsOfGroup(SL(6, 4))));;  H := Subgroup(G, [G.2]);;
gap> [IsConjugate(G, H, H ^ G.1), G.2 ^ 2 in H, HugeTest.OverLeastField(G.2 ^ 2) in H, HasHUGEGRP_Chain(G)];
[ true, true, true, true ]
gap> G := UseHugeGrp(Group(List(GeneratorsOfGroup(SL(12, 2)), x -> HugeTest.Compressed(4, x))));;
gap> [HUGEGRP_IsPermRep(NiceMonomorphism(G)), G.2 ^ 5 in Subgroup(G, [G.2]), G.2 ^ 5 in Subgroup(G, [HugeTest.OverLeastField(G.2)])];
[ true, true, true ]
gap> Size(Intersection(UseHugeGrp(Group(over(4, (1, 2, 3), 12), over(4, (4, 5, 6, 7, 8, 9, 10, 11, 12), 12), over(4, (4, 5), 12))),
>                      Group(over(2, (1, 2), 12), over(2, (1, 2, 3, 4, 5), 12))));
6

# GAP's own membership test fails on such a group of small dimension, but not on one from HugeGrp.
gap> G := Group(over(4, (1, 2, 3, 4), 4), over(4, (1, 2), 4));;
gap> C := HugeCentralizer(G, G.1);;  [G.1 ^ 2 in C, G.2 in C, HugeTest.FormOf(Random(C))];
[ true, false, 4 ]
gap> C := HugeCentralizer(SL(12, 2), Product(GeneratorsOfGroup(SL(12, 2))));;  HugeTest.Compressed(4, C.1 ^ 2) in C;
true
gap> object := x -> NewMatrix(IsPlistMatrixRep, GF(5), 6, HugeTest.Plain(x));;  generators := List(GeneratorsOfGroup(Sp(6, 5)), object);;
gap> List([generators, GeneratorsWithMemory(GeneratorsOfGroup(Sp(6, 5)))], all -> List(all, x -> x in HugeCentralizer(all, all[1])));
[ [ true, false ], [ true, false ] ]

# Small groups over a subfield, with the limits as users have them. GAP's own methods are wrong on these, or never end.
gap> generators := List(GeneratorsOfGroup(SL(3, 2)), x -> HugeTest.Compressed(4, x));;
gap> [IsNormal(UseHugeGrp(Group(generators)), Group(generators)), Size(NormalClosure(UseHugeGrp(Group(generators)), Group(generators[1])))];
[ true, 168 ]
gap> G := UseHugeGrp(Group(GeneratorsOfGroup(SL(3, 4))));;  H := Subgroup(G, generators);;  K := Group(generators[1]);;
gap> [Size(Intersection(H, K)), Size(NormalClosure(H, K)), Size(NormalClosure(G, K)), IsNormal(G, K), IsNormal(H, Group(generators))];
[ 2, 168, 60480, false, true ]
gap> G := UseHugeGrp(Group(generators));;  H := Group(generators[1] * generators[2], generators[2]);;
gap> [IsSubset(H, G), Index(H, G), Size(Intersection(H, G)), IsNormal(H, G), HasHUGEGRP_HandOver(H)];
[ true, 1, 168, true, false ]
gap> G := UseHugeGrp(Group(GeneratorsOfGroup(SL(3, 2))));;
gap> List([ClosureGroup, NormalClosure], close -> generators[1] * generators[2] in close(G, Group(G.1)));
[ true, true ]
gap> K := ClosureGroup(UseHugeGrp(Group(GeneratorsOfGroup(SL(3, 2)))), Z(4) * generators[1] ^ 0);;  [Size(K), One(K) in K, K.1 in K];
[ 504, true, true ]
gap> G := UseHugeGrp(Group(GeneratorsOfGroup(SL(3, 729))));;  Size(SubgroupNC(G, [PermutationMat((1, 2, 3), 3, GF(729))]));
3
gap> Size(Image(IsomorphismPermGroup(Centre(UseHugeGrp(Group(GeneratorsOfGroup(SL(2, 729))))))));
2
gap> Size(ClosureGroup(UseHugeGrp(Group(GeneratorsOfGroup(SL(3, 4)))), Z(1024) * IdentityMat(3, GF(2)))) = 60480 * 1023 / 3;
true

# Members come back over their own field when a point lies over a larger one, and points equal those that were given.
gap> C := HugeStabilizer(SL(3, 2), [1, Z(4), 0] * Z(2), OnRight);;  [Size(C), HugeTest.FormOf(C.1)];
[ 4, 2 ]
gap> line := HugeTest.Compressed(2, IdentityMat(4, GF(2)){[1, 2]});;  orbit := HugeOrbit(SL(4, 4), line, OnSubspacesByCanonicalBasis);;
gap> [orbit[1] = line, line in orbit, OnSubspacesByCanonicalBasis(orbit[5], SL(4, 4).1) in orbit];
[ true, true, true ]

# Over a field that GAP does not compress, subgroups over small fields still have comparable elements.
gap> G := UseHugeGrp(Group(GeneratorsOfGroup(SL(2, 1024))));;  t := [[1, 1], [0, 1]] * Z(2);;
gap> N := HugeTest.HandingAllOver({} -> Normalizer(G, Group(t, [[1, Z(4)], [0, 1]] * Z(2))));;
gap> [Size(N), t in N, HugeTest.FormOf(N.1), HugeTest.FormOf(Centralizer(G, HugeTest.Compressed(2, t)).1)];
[ 3072, true, "plain", "plain" ]

# The matrices of one file come back over one field, and a saved chain in its holding.
gap> path := Filename(HugeTest.scratch, "holding");;  PrintTo(path, GeneratorsOfGroup(SL(3, 4)));
gap> HugeLoad(path) = GeneratorsOfGroup(SL(3, 4));
true
gap> List(["native", "c-meataxe"], function(format)
>   HugeSave(List(GeneratorsOfGroup(SL(3, 4)), HugeTest.Plain), path, rec(format := format));
>   return List(HugeLoad(path), HugeTest.FormOf);
> end);
[ [ 4, 4 ], [ 4, 4 ] ]
gap> HugeSave(HugeStabChain([over(16, (1, 2, 3), 3)]), path);  HugeTest.FormOf(Random(HugeLoad(path)));
16

# Permutations with memory.
gap> bare := GeneratorsOfGroup(MathieuGroup(12));;  generators := GeneratorsWithMemory(bare);;
gap> remembers := x -> ResultOfStraightLineProgram(SLPOfElm(x), bare) = StripMemory(x);;
gap> x := generators[1];;  y := x ^ generators[3];;  r := HugeConjugator(generators, x, y);;
gap> [HugeSize(generators), x ^ r = y, remembers(r), remembers(Random(HugeStabChain(generators))), AsPermutation(HugePerm(x)) = bare[1]];
[ 95040, true, true, true, true ]
gap> G := UseHugeGrp(Group(generators));;
gap> found := HugeTest.HandingAllOver({} -> [Centralizer(G, y), Stabilizer(G, [1, 2], OnSets), SylowSubgroup(G, 3), DerivedSubgroup(G)]);;
gap> [List(found, Size), ForAll(found, H -> ForAll(GeneratorsOfGroup(H), remembers)), IsBound(HUGEGRP.TwinOf(found[1])!.HUGEGRP_isResult)];
[ [ 11, 1440, 27, 95040 ], true, true ]
gap> Set(ConjugacyClasses(G), class -> [remembers(Representative(class)), Representative(class) ^ x in class]);
[ [ true, true ] ]
gap> Size(ClosureGroup(UseHugeGrp(Group(GeneratorsWithMemory([(1, 2, 3), (1, 2)]))), (3, 4)));
24
gap> STOP_TEST("holding.tst");
