gap> START_TEST("rings.tst");

# Every function, against the permutations of the orbits of the basis vectors.
gap> agrees := function(generators, outsider)
>   local case, x, y, sifter, path, map, rows;
>   case := HugeTest.CaseOverRing(generators);
>   x := case.member();
>   y := x ^ case.member();
>   sifter := Random([HugeStabChain, HugeCompositionTree])(generators);
>   path := Filename(HugeTest.scratch, "ring");
>   HugeSave(sifter, path);
>   map := HugePermRep(generators);
>   rows := List([1, 2], _ -> Random(outsider));
>   return HugeSize(generators) = Size(case.judge) and HugeSize(generators, rec(errorBound := 0)) = Size(case.judge)
>     and ForAll([sifter, HugeLoad(path)], S -> Size(S) = Size(case.judge) and x in S and case.perm(Random(S)) in case.judge
>                and ResultOfStraightLineProgram(HugeSLP(S, x), generators) = x and HugeErrorBound(S) <= 2 ^ -40
>                and (outsider in S) = (case.perm(outsider) <> fail and case.perm(outsider) in case.judge))
>     and PreImagesRepresentative(map, ImagesRepresentative(map, x)) = x
>     and HugeTest.IsSubgroup(case, HugeCentralizer(generators, x), Size(case.perm(x) ^ case.judge), z -> x * z = z * x)
>     and x ^ HugeConjugator(generators, x, y) = y
>     and HugeTest.OrbitAgrees(case, rows[1], OnRight)
>     and CallFuncList(HugeTest.OrbitAgrees, Concatenation([case], Random([[Set(rows), OnSets], [rows, OnTuples], [x, OnPoints]])));
> end;;
gap> Filtered([1 .. 8], function(seed)
>   local generators, n, case, outsider;
>   HugeTest.Seed(seed);
>   generators := HugeTest.RandomCyclotomicGroup();
>   n := Length(generators[1]);
>   outsider := generators[1] + Product(Primes{[1 .. 40]}) * RandomMat(n, n, [0, 0, 1]);
>   case := HugeTest.CaseOverRing(generators);
>   return not (agrees(generators, outsider) and HugeTest.OrbitAgrees(case, outsider, OnPoints)
>               and HugeTest.OrbitAgrees(case, NormedRowVector(outsider[1]), OnLines)
>               and HugeTest.OrbitAgrees(case, TriangulizedMat(outsider{[1 .. Minimum(n, 2)]}), OnSubspacesByCanonicalBasis));
> end);
[  ]
gap> Filtered([1 .. 24], function(seed)
>   local shape;
>   HugeTest.Seed(seed);
>   shape := Random([[1, 1000], [2, 4], [2, 6], [2, 8], [2, 9], [2, 12], [2, 16], [2, 30], [3, 4], [3, 6]]);
>   return not agrees(CallFuncList(HugeTest.RandomResidueGroup, shape), CallFuncList(HugeTest.RandomResidueGroup, shape)[1]);
> end);
[  ]
gap> x := Indeterminate(GF(2), 1);;
gap> fields := [AlgebraicExtension(GF(2), x ^ 4 + x ^ 3 + x ^ 2 + x + 1), AlgebraicExtension(GF(4), x ^ 3 + x + 1),
>               AlgebraicExtension(GF(3), Indeterminate(GF(3), 1) ^ 2 + 1)];;
gap> List(fields, function(F)
>   local triangle;
>   HugeTest.Seed(1);
>   triangle := {} -> [[One(F), Random(F)], [Zero(F), PrimitiveElement(F)]];
>   return agrees([triangle(), triangle()], triangle() ^ 2) and (Size(F) > 9 or agrees([triangle(), TransposedMat(triangle())], triangle()));
> end);
[ true, true, true ]

# Number fields from AlgebraicExtension: one that is not normal, one whose root is no integer, one over CF(4), and a tower.
gap> extension := {F, coefficients} -> AlgebraicExtension(F, UnivariatePolynomial(F, coefficients * One(F)));;
gap> numbers := [extension(Rationals, [-2, 0, 0, 1]), extension(Rationals, [1, -3, 5]), extension(CF(4), [-3, 0, 1])];;
gap> Add(numbers, extension(numbers[2], [1, 1, 1]));
gap> List(numbers, function(F)
>   local basis, generators;
>   HugeTest.Seed(1);
>   basis := [[1, 0, 0], [RootOfDefiningPolynomial(F), 1, 0], [0, 2, RootOfDefiningPolynomial(F)]] * One(F);
>   generators := List(HugeTest.Reflections([[2, -1, 0], [-1, 2, -2], [0, -1, 2]]), x -> Inverse(basis) * x * basis);
>   return [agrees(generators, basis), HugeSize(Concatenation(generators, [basis]))];
> end);
[ [ true, infinity ], [ true, infinity ], [ true, infinity ], [ true, infinity ] ]
gap> F := extension(Rationals, [-1, -1, 1]);;  t := RootOfDefiningPolynomial(F);;
gap> G := UseHugeGrp(Group(HugeTest.Reflections([[2, -t, 0, 0], [-t, 2, -1, 0], [0, -1, 2, -1], [0, 0, -1, 2]] * One(F))));;
gap> HugeTest.HandingAllOver({} -> [Size(G), Size(Centre(G)), Size(SylowSubgroup(G, 5)), Length(ConjugacyClasses(G)), HasHUGEGRP_Chain(G)]);
[ 14400, 2, 25, 34, true ]
gap> [Length(HugeOrbit(G, [1, 0, 0, 0])), Size(Normalizer(G, Subgroup(G, [G.1]))), IsFinite(UseHugeGrp(Group([[t]])))];
[ 120, 240, false ]

# Entries may be rationals, and a rational group may act on algebraic points.
gap> C := HugeStabilizer([[[0, 1], [1, 0]], [[-1, 0], [0, 1]]], [t, t]);;
gap> [HugeSize([[[0, t], [t - 1, 0]], [[-1, 0], [0, 1]]]), Set(GeneratorsOfGroup(C))];
[ 8, [ [ [ 0, 1 ], [ 1, 0 ] ] ] ]
gap> HugeSize([[[t]], [[E(3)]]]);
Error, HugeSize: the entries of the generators do not lie in one number field,\
 but in the extension of Rationals by x_1^2-x_1-1 and CF(3)
gap> HugeSize([[[RootOfDefiningPolynomial(AlgebraicExtensionNC(Rationals, UnivariatePolynomial(Rationals, [-1, 0, 1])))]]]);
Error, HugeSize: the polynomial of a number field must be irreducible

# Errors name the ring and the shape.
gap> HugeCentralizer(GL(2, Integers mod 4), [[1, 1], [0, 1]]);
Error, HugeCentralizer: <x> must be a 2x2 matrix over Integers mod 4, not a 2x2 matrix over Rationals
gap> HugeOrbits(GL(2, 3), (Integers mod 4) ^ 2);
Error, HugeOrbits: <G> must consist of 2x2 matrices over Integers mod 4
gap> HugeCentralizer([[[-1, 0], [Sqrt(5), 1]]], [[1, 1], [0]]);
Error, HugeCentralizer: <x> must be a 2x2 matrix over a subfield of CF(5) of degree 2, not a ragged matrix, with rows of lengths 2 and 1
gap> HugeSize([[[1, 0], [1]] * Z(2)]);
Error, HugeSize: generator 1 is a ragged matrix, with rows of lengths 2 and 1

# Infinite groups: unipotent, virtually abelian, free, and with a fraction or an eigenvalue that only a conjugate field shows.
gap> golden := (1 - Sqrt(5)) / 2;;
gap> infinite := [[[[1, 1], [0, 1]]], HugeTest.Reflections([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]), [[[0, 1], [-1, 0]], [[0, 1], [-1, 1]]],
>                 [[[3, 4], [-4, 3]] / 5], [[[golden]]], [[[1 + 2 * E(4)]] / Sqrt(5)], [[[-1, 0], [0, 1]], [[-1, Factorial(300)], [0, 1]]]];;
gap> Set(ListX(infinite, [0, 2 ^ -40], {generators, bound} -> HugeSize(generators, rec(errorBound := bound))));
[ infinity ]

# This one has a kernel that no power of a few random elements shows: both factors have the same image modulo 3.
gap> pair := HugeTest.Reflections([[2, -1], [-1, 2]]);;
gap> HugeSize([pair[1], pair[2] ^ [[1, 3], [0, 1]]]);
infinity
gap> HugeStabChain(infinite[1]);
Error, HugeStabChain: the group is infinite
gap> HugeSize(infinite[1], rec(size := 3));
Error, HugeSize: the group is infinite
gap> G := UseHugeGrp(Group(infinite[2]));;
gap> [IsFinite(G), Size(G), Size(UseHugeGrp(Group(infinite[3])))];
[ false, infinity, infinity ]

# What only agrees modulo the prime is not a member, a point or a conjugate.
gap> generators := HugeTest.Reflections([[2, -1, 0], [-1, 2, -2], [0, -1, 2]]);;
gap> near := generators[1] + Factorial(2000) * DiagonalMat([1, 0, 0]);;
gap> G := UseHugeGrp(Group(generators));;
gap> [near in G, near in ConjugacyClass(G, G.1), HugeConjugator(G, G.1, near), HugeClassIdentifier(G, [G.1, near])(near ^ G.2),
>     near[1] in HugeOrbit(G, G.1[1]), ImagesRepresentative(HugePermRep(G), near), HugeSLP(HugeStabChain(G), near)];
[ false, false, fail, 2, false, fail, fail ]
gap> [Size(HugeCentralizer(G, near)), Length(HugeOrbit(G, [1, Factorial(300), 2 * Factorial(300)]))]
>    = [Number(Elements(Group(generators)), x -> x * near = near * x), 48];
true
gap> S := HugeStabChain(G, rec(projective := true));;
gap> [Size(S), 3 * E(7) * G.1 in S, near in S, HugeVerify(S), HugeErrorBound(S)];
[ 24, true, false, true, 0 ]
gap> HugeTest.HandingAllOver({} -> [Size(DerivedSubgroup(G)), Size(Centre(G)), Length(ConjugacyClasses(G)), Size(SylowSubgroup(G, 2))]);
[ 12, 2, 10, 16 ]

# Modulo n no orbit need be short.
gap> List([[3, 2 ^ 20], [4, 1000], [2, (2 ^ 31 - 1) ^ 2 * 3]], shape -> HugeSize(GeneratorsOfGroup(SL(shape[1], Integers mod shape[2])))
>         = Product(Collected(Factors(shape[2])), pair -> Size(SL(shape[1], pair[1])) * pair[1] ^ ((pair[2] - 1) * (shape[1] ^ 2 - 1))));
[ true, true, true ]
gap> List(HugeOrbits(GL(2, Integers mod 12), (Integers mod 12) ^ 2), orbit -> orbit.length);
[ 1, 3, 8, 12, 24, 96 ]
gap> HugeSize([[[2, 0], [0, 1]] * One(Integers mod 4)]);
Error, HugeSize: generator 1 is singular
gap> HugeOrbit(GL(2, Integers mod 4), [1, 0] * One(Integers mod 4), OnLines);
Error, HugeOrbit: a group over the integers modulo n does not act by OnLines

# What the caller does to its lists afterwards changes nothing.
gap> generators := [[[0, 1], [1, 0]]];;  S := HugeStabChain(generators);;  identify := HugeClassIdentifier(generators, generators);;
gap> generators[1][1][2] := -1;;  generators[1][2][1] := -1;;
gap> [HugeVerify(S), [[0, 1], [1, 0]] in S, identify([[0, 1], [1, 0]])];
[ true, true, 1 ]
gap> one := One(Integers mod 9);;  vector := [2, 0] * one;;  orbit := HugeOrbit([[[1, 1], [0, 1]] * one], vector);;  vector[1] := 4 * one;;
gap> path := Filename(HugeTest.scratch, "orbit");;  HugeSave(orbit, path);  HugeLoad(path)[1] = [2, 0] * one;
true

# Points and scalars from further up a tower.
gap> F := fields[3];;  i := RootOfDefiningPolynomial(F);;
gap> tower := AlgebraicExtension(F, UnivariatePolynomial(F, [-One(F) - i, Zero(F), One(F)]));;  j := RootOfDefiningPolynomial(tower);;
gap> G := SL(2, 3);;  over := [[[One(F), i], [Zero(F), One(F)]], TransposedMat([[One(F), One(F)], [Zero(F), One(F)]])];;
gap> H := HugeStabilizer(G, [One(F), i], OnLines);;  [Size(H), IsSubset(G, H), Length(HugeOrbits(G, F ^ 2))];
[ 4, true, 7 ]
gap> [Length(HugeOrbit(over, [One(tower), j])), HugeSize([over[1], [[j, Zero(tower)], [Zero(tower), One(tower)]]]) / Order(j)];
[ 120, 81 ]
gap> [List(G.1, row -> List(row, entry -> entry * i)) in HugeStabChain(G, rec(projective := true)),
>     List(over[2], row -> List(row, entry -> entry * j)) in HugeStabChain(over, rec(projective := true))];
[ true, true ]

# Matrices are saved over their own rings.
gap> path := Filename(HugeTest.scratch, "matrices");;
gap> ForAll([near, [[[1 / 3, E(5)]], [[-Sqrt(7)]]], [[5, 7]] * One(Integers mod 12), [[PrimitiveElement(fields[2])]]], function(object)
>   HugeSave(object, path);
>   return HugeLoad(path) = object;
> end);
true

# A marked group with short orbits of the basis is left to GAP, which must not list its 696729600 elements.
gap> cartan := CartanMatrix(RootSystem(SimpleLieAlgebra("E", 8, Rationals)));;  one := IdentityMat(8);;
gap> reflections := List([1 .. 8], i -> one - TransposedMat(cartan{[i]}) * one{[i]});;
gap> List([Product(reflections), one + TransposedMat(one{[1]}) * one{[2]}], x -> x in UseHugeGrp(Group(reflections)));
[ true, false ]
gap> Product(reflections) in ClosureGroup(UseHugeGrp(Group(reflections{[1 .. 7]})), reflections[8]);
true

# Two extensions by one polynomial are one field, also for the points of an orbit; and so is a field within one.
gap> roots := List(["i", "j"], name -> RootOfDefiningPolynomial(AlgebraicExtension(Rationals, X(Rationals) ^ 2 + 1, name)));;
gap> generators := [DiagonalMat([roots[1], One(roots[1])]), [[0, 1], [1, 0]] * One(roots[1])];;  v := [1, 0] * roots[2];;
gap> [Position(HugeOrbit(generators, v), v), v in HugeOrbit(generators, [1, 0] * roots[1]), 2 * v in HugeOrbit(generators, v)];
[ 1, true, false ]
gap> W := [[[0, 1], [1, 0]], [[-1, 0], [0, 1]]];;
gap> [[1, 0] * v[1] ^ 0 in HugeOrbit(W, [1, 0]), v in HugeOrbit(W, [1, 0]), W[1] * v[1] ^ 0 in HugeStabChain(W), W[1] * v[1] in HugeStabChain(W)];
[ true, false, true, false ]
gap> C := HugeCentralizer(generators, generators[1]);;  [-IdentityMat(2) in C, DiagonalMat([v[1], v[1]]) in C, W[1] in C];
[ true, true, false ]
gap> a := RootOfDefiningPolynomial(AlgebraicExtension(GF(5), X(GF(5)) ^ 2 - Z(5)));;
gap> generators := [[[a ^ 0, a], [0 * a, a ^ 0]], [[1, 0], [1, 1]] * a ^ 0];;  List(generators, x -> x in HugeCentralizer(generators, generators[1]));
[ true, false ]
gap> HugeSave(List([4, 6], n -> [[ZmodnZObj(1, n)]]), Filename(HugeTest.scratch, "mixed"));
Error, HugeSave: the matrices of one file must lie over finite fields, over one number field, or modulo one n
gap> STOP_TEST("rings.tst");
