gap> START_TEST("chain.tst");

# Random groups agree with GAP on order and membership, and programs give their elements.
gap> HugeTest.Failures([1 .. 400], function(case)
>   local S, members, others, evaluate;
>   S := HugeStabChain(case.group);
>   members := [case.member(), case.member(), One(case.group), Random(S)];
>   others := [case.outsider(), case.member() * case.outsider()];
>   evaluate := x -> ResultOfStraightLineProgram(HugeSLP(S, x), GeneratorsOfGroup(case.group));
>   return Size(S) = Size(case.judge) and Product(HugeOrbitLengths(S)) = Size(S)
>     and ForAll(members, x -> x in S and case.perm(x) in case.judge and evaluate(x) = x)
>     and ForAll(others, x -> (x in S) = (case.perm(x) in case.judge) and (x in S) = (HugeSLP(S, x) <> fail))
>     and Group(List(HugeStrongGenerators(S), case.perm), ()) = case.judge;
> end);
[  ]

# Modulo scalars.
gap> HugeTest.Failures([1, 3 .. 199], function(case)
>   local S, scalars, x;
>   S := HugeStabChain(case.group, rec(projective := true));
>   scalars := List(Difference(FieldOfMatrixGroup(case.group), [Zero(FieldOfMatrixGroup(case.group))]), z -> z * One(case.group));
>   x := case.outsider();
>   return Size(S) * Number(scalars, z -> case.perm(z) in case.judge) = Size(case.judge)
>     and case.member() * Random(scalars) in S
>     and (x in S) = ForAny(scalars, z -> case.perm(x * z) in case.judge);
> end);
[  ]
gap> Z(25) * GeneratorsOfGroup(SL(2, 5))[2] in HugeStabChain(SL(2, 5), rec(projective := true));
true

# GAP's own chain.
gap> HugeTest.Failures([2, 4 .. 100], function(case)
>   local S, chain;
>   S := HugeStabChain(case.group, rec(base := [3, 1, 200]));
>   chain := HugeGapStabChain(S);
>   return HugeBase(S){[1 .. 3]} = [3, 1, 200] and SizeStabChain(chain) = Size(case.judge)
>     and IsOne(SiftedPermutation(chain, case.member())) and GroupStabChain(chain) = case.judge;
> end);
[  ]

# A base can be handed back.
gap> HugeTest.Failures([1, 3 .. 59], function(case)
>   local S, T;
>   S := HugeStabChain(case.group);
>   T := HugeStabChain(case.group, rec(base := HugeBase(S)));
>   return HugeOrbitLengths(T) = HugeOrbitLengths(S);
> end);
[  ]

# Order formulas, in random bases.
gap> HugeTest.Seed(1);
gap> Filtered([Sp(12, 2), SL(6, 5), GU(5, 3), Omega(1, 10, 2), GO(7, 3), SL(3, 256), GL(2, 251), SL(2, 3 ^ 7), GL(3, 191)],
>             G -> HugeSize(HugeTest.InRandomBasis(GeneratorsOfGroup(G))) <> Size(G));
[  ]
gap> List([2, 3, 4, 11], q -> HugeSize(HugeTest.PairsModule(12, q)) / Factorial(12));
[ 1, 1, 1, 1 ]

# Long bases: unipotent, in a random basis too; diagonal; tiny supports; many orbits.
gap> unipotent := {n, q} -> List([1 .. n - 1], function(i)
>   local m;
>   m := IdentityMat(n, GF(q));
>   m[i][i + 1] := Z(q) ^ 0;
>   return m;
> end);;
gap> [LogInt(HugeSize(unipotent(14, 2)), 2), LogInt(HugeSize(HugeTest.InRandomBasis(unipotent(30, 2))), 2),
>     LogInt(HugeSize(HugeTest.InRandomBasis(unipotent(9, 101))), 101)];
[ 91, 435, 36 ]
gap> HugeSize(HugeTest.InRandomBasis(List([1 .. 20], i -> DiagonalMat(List([1 .. 20], j -> Z(25) ^ Number([i], k -> k = j)))))) = 24 ^ 20;
true
gap> HugeSize([(1, 2, 3), PermList(Concatenation([4 .. 600], [1 .. 3]))]) = 3 ^ 200 * 200;
true
gap> HugeSize(List([1 .. 300], i -> (2 * i - 1, 2 * i))) = 2 ^ 300;
true
gap> HugeSize(GeneratorsOfGroup(WreathProduct(SymmetricGroup(60), Group((1, 2))))) = 2 * Factorial(60) ^ 2;
true

# Trivial groups and repeated generators.
gap> List([Group(()), Group([], IdentityMat(2, GF(3))), [(), (1, 2, 3), (), (1, 2, 3)], [IdentityMat(4, GF(8))]], HugeSize);
[ 1, 1, 3, 1 ]
gap> S := HugeStabChain(Group([], ()));
<huge stabilizer chain of size 1, proven>
gap> [() in S, (1, 2) in S, Random(S), HugeBase(S), ResultOfStraightLineProgram(HugeSLP(S, ()), [()])];
[ true, false, (), [  ], () ]

# With room for few tables, the abelian levels have deep trees.
gap> line := HugeTest.ProjectiveLine(200003);;  S := HugeStabChain(line, rec(memory := "12M", seed := 1));;  x := Random(S);;
gap> [Size(S) = 200003 * (200003 ^ 2 - 1) / 2, x in S, x * (5, 60000) in S, ResultOfStraightLineProgram(HugeSLP(S, x), line) = x];
[ true, true, false, true ]
gap> HugeVerify(S, rec(memory := "1G"));
true

# High degree, where elements stay words: one long cycle, and a small factor beside it.
gap> line := HugeTest.ProjectiveLine(70001);;  size := 70001 * (70001 ^ 2 - 1) / 2;;
gap> List([1 .. 4], seed -> HugeSize(line, rec(seed := seed)) / size);
[ 1, 1, 1, 1 ]
gap> HugeSize([line[1] * (70003, 70004), line[2] * (70005, 70006, 70007)]) / size;
6
gap> HugeSize([line[1], line[1] ^ 0 * (70003, 70004)]);
140002
gap> HugeSize([PermList(Concatenation([2 .. 90000], [1])), PermList([90000, 89999 .. 1])]);
180000
gap> S := HugeStabChain(line);;  x := Random(S);;
gap> [x in S, x * (5, 60000) in S, x * (70002, 70003) in S, ResultOfStraightLineProgram(HugeSLP(S, x), line) = x];
[ true, false, false, true ]
gap> sets := Combinations([1 .. 24], 6);;
gap> HugeSize(List(GeneratorsOfGroup(SymmetricGroup(24)), x -> HugeTest.Acting(x, sets, OnSets))) = Factorial(24);
true

# Cyclic and dihedral groups whose orders are far beyond any short word.
gap> Filtered([HugeTest.Cycles(Primes{[1 .. 30]}, 0), HugeTest.Cycles(Primes{[1 .. 8]}, 65600), HugeTest.Cycles(List([1 .. 16], i -> 2 ^ i), 0),
>              HugeTest.Cycles([1 .. 370], 0), HugeTest.RandomPerm(70000)],
>             x -> ForAny(HugeTest.Share([1 .. 4]), seed -> HugeSize([x], rec(seed := seed)) <> Order(x)));
[  ]
gap> x := HugeTest.Cycles(Primes{[1 .. 25]}, 0);;
gap> Set([1 .. 10], _ -> HugeSize([RepresentativeAction(SymmetricGroup(1060), x, x ^ -1), x])) mod (2 * Order(x));
[ 0 ]
gap> Set([1 .. 4], _ -> HugeSize([PermutationMat(HugeTest.Cycles(Primes{[1 .. 16]}, 0), 381, GF(2))])) = [Product(Primes{[1 .. 16]})];
true

# Giants.
gap> HugeSize([(1, 2), PermList(Concatenation([2 .. 70000], [1]))]) = Factorial(70000);
true
gap> S := HugeStabChain([(3, 4, 5), PermList(Concatenation([1, 2], [4 .. 103], [3]))]);;
gap> [Size(S) = Factorial(101) / 2, HugeErrorBound(S), (3, 4) in S, (3, 4)(5, 6) in S, (1, 2)(3, 4) in S];
[ true, 0, false, true, false ]
gap> ForAll([1 .. 20], _ -> Random(S) in AlternatingGroup([3 .. 103]));
true
gap> [Length(HugeBase(S)), HugeSLP(S, (3, 4)), IsStraightLineProgram(HugeSLP(S, (3, 4, 9)))];
[ 99, fail, true ]

# Random elements are uniform: chi-squared with 23 degrees of freedom, at the 0.1% level.
gap> S := HugeStabChain(SL(2, 3));;
gap> counts := List(Collected(List([1 .. 2400], _ -> Random(S))), pair -> pair[2]);;
gap> Length(counts) = 24 and Sum(counts, count -> (count - 100) ^ 2 / 100) < 50;
true

# Foreign objects are no members.
gap> S := HugeStabChain(GL(2, 4));;
gap> Filtered([1, fail, "ab", [], [[]], (1, 2), rec(), S, Z(4), [Z(4), Z(4)], [[1, 0], [0, 1]], IdentityMat(3, GF(4)),
>              IdentityMat(2, GF(3)), Z(16) * IdentityMat(2, GF(2)), NullMat(2, 2, GF(2)), [[Z(2)], [Z(2), Z(2)]],
>              [[Z(2), 0], [0, Z(2)]], [[Z(2), Z(3)], [Z(2), Z(2)]]], x -> x in S);
[  ]
gap> NullMat(2, 2, GF(2)) in HugeStabChain(GL(2, 4), rec(base := [GL(2, 4).1]));
false
gap> Z(16) ^ 5 * IdentityMat(2, GF(2)) in S;
true
gap> Filtered([1, [1, 2], IdentityMat(2, GF(2)), (1, 4)], x -> x in HugeStabChain(SymmetricGroup(3)));
[  ]

# The seed decides, not the threads.
gap> generators := HugeTest.PairsModule(13, 2);;
gap> chains := List([1, 2, 5], threads -> HugeStabChain(generators, rec(seed := 7, threads := threads)));;
gap> Size(Set(chains, S -> [HugeOrbitLengths(S), HugeStrongGenerators(S)]));
1

# Error bounds and known sizes.
gap> G := Group(GeneratorsOfGroup(MathieuGroup(24)));;
gap> List([rec(), rec(errorBound := 1 / 1000), rec(errorBound := 2. ^ -70), rec(size := 244823040), rec(errorBound := 0)],
>         options -> HugeErrorBound(HugeStabChain(G, options))) = [2 ^ -40, 2 ^ -10, 2 ^ -70, 0, 0];
true
gap> [HasSize(G), HasStabChainMutable(G)];
[ false, false ]
gap> HugeSize(G, rec(size := 2 * 244823040));
Error, HugeSize: the size is given as 489646080, but the group has only 244823040 elements
gap> HugeSize(G, rec(size := 24, seed := 1));
Error, HugeSize: the size is given as 24, but the group has at least 244823040 elements
gap> H := HugeStabilizer(G, 1);;  List([H, H ^ G.1], K -> HugeErrorBound(HugeStabChain(K)) > 0);
[ true, true ]

# In a large dimension the chain is probed from below. A 2-group needs many such repairs.
gap> List([MathieuGroup(24), Group(SmallGeneratingSet(SylowSubgroup(SymmetricGroup(24), 2)))], function(G)
>   local copies, chain;
>   copies := List(GeneratorsOfGroup(G), g -> ImmutableMatrix(2, KroneckerProduct(PermutationMat(g, 24, GF(2)), IdentityMat(30, GF(2)))));
>   chain := HugeStabChain(copies, rec(seed := 1));
>   return Size(chain) = Size(G) and Product(copies) in chain;
> end);
[ true, true ]

# A base point may lie beyond all moved points.
gap> Size(HugeStabilizer(GeneratorsOfGroup(MathieuGroup(11)), [30, 1], OnTuples));
720
gap> Size(HugeStabChain(GeneratorsOfGroup(MathieuGroup(11)), rec(base := [30, 1])));
7920

# A singular matrix is no member, whether it is compressed or not.
gap> ForAll([2, 3, 4, 9, 257], function(q)
>   local generators, sifters, singular;
>   generators := GeneratorsOfGroup(SL(3, q));
>   sifters := [HugeStabChain(generators), HugeCompositionTree(generators)];
>   singular := [Zero(generators[1]), generators[2]{[1, 2, 2]}];
>   singular := Concatenation(List(singular, x -> [ImmutableMatrix(q, x), List(x, row -> List(row, IdFunc))]));
>   return ForAll(sifters, S -> ImmutableMatrix(q, Product(generators)) in S and not ForAny(singular, x -> x in S));
> end);
true
gap> STOP_TEST("chain.tst");
