gap> START_TEST("tree.tst");
gap> HugeTest.Seed(1);
gap> Perform(["random", "classes"], function(name) ReadPackage("hugegrp", Concatenation("tst/long/", name, ".g")); end);
gap> Hidden := G -> HugeTest.InRandomBasis(GeneratorsOfGroup(G));;
gap> Word := generators -> Product([1 .. 30], _ -> Random(generators));;

# The order, a program, a random element and a near member.
gap> Holds := function(generators, size)
>   local tree, x, near;
>   tree := HugeCompositionTree(generators);
>   x := Word(generators);
>   near := MutableCopyMat(x);
>   near[1] := near[1] + near[Length(near)] * Z(Characteristic(x));
>   return Size(tree) = size and ResultOfStraightLineProgram(HugeSLP(tree, x), generators) = x and Random(tree) in tree
>          and (near in tree) = (HugeSize(Concatenation(generators, [near])) = size);
> end;;

# Classical groups of each kind, over small and large fields of both parities, are proven.
gap> groups := [SL(12, 2), GL(9, 3), SL(16, 17), SL(3, 256), GL(4, 625), SL(2, 65537), Sp(14, 2), Sp(8, 9), Sp(4, 101), Sp(6, 128),
>               SU(9, 2), GU(6, 3), SU(3, 31), SU(5, 16), GU(6, 13), Omega(0, 11, 3), GO(0, 5, 103), Omega(1, 16, 2), GO(1, 8, 7),
>               SO(1, 6, 729), Omega(-1, 16, 2), GO(-1, 8, 8), Omega(-1, 6, 127), GO(-1, 4, 256), SO(0, 3, 1009)];;
gap> Filtered(groups, G -> not Holds(Hidden(G), Size(G)) or HugeErrorBound(HugeCompositionTree(Hidden(G), rec(errorBound := 0))) <> 0);
[  ]
gap> List([SL(16, 17), Sp(8, 9), SU(5, 16), GO(-1, 8, 8), GL(4, 625)], G -> Size(G) / HugeSize(Hidden(G), rec(projective := true)));
[ 16, 2, 1, 1, 624 ]

# Similarities.
gap> G := Sp(8, 25);;
gap> Holds(HugeTest.InRandomBasis(Concatenation(GeneratorsOfGroup(G), [DiagonalMat(List([1 .. 8], i -> Z(25) ^ (3 * QuoInt(i, 5))))])), 8 * Size(G));
true
gap> Display(HugeCompositionTree(Hidden(GO(-1, 6, 31))));
normalizes and contains Omega(-1,6,31), dimension 6 over GF(31), order 46883211811626929356800

# Each reduction, against the formula for its order.
gap> recipes := [["parabolic", 9, 3, 1, 4], ["parabolic", 2, 12, 11], ["sum", 251, 2, 2, 1, 3], ["wreath", 49, 3, 3], ["wreath", 11, 1, 20],
>                ["semilinear", 3, 5, 4], ["semilinear", 4, 1, 7], ["tensor", 16, 3, 4], ["subfield", 729, 6, 9], ["induced", 23, 2, 3],
>                ["induced", 25, 3, 2]];;
gap> Filtered(recipes, function(recipe)
>   local made;
>   made := CallFuncList(HugeLong.Constructions.(recipe[1]), recipe{[2 .. Length(recipe)]});
>   return not Holds(HugeTest.InRandomBasis(List(made.generators, x -> ImmutableMatrix(GF(recipe[2]), x))), made.size);
> end);
[  ]
gap> tensor := HugeLong.Constructions.tensor(11, 2, 5);;
gap> HugeSize(tensor.generators, rec(projective := true)) = tensor.size / 10;
true

# Kernels that a few random elements do not generate, and that only one generator in many leads to.
gap> Diagonal := exponents -> DiagonalMat(List(exponents, e -> Z(257) ^ e));;
gap> HugeSize(HugeTest.InRandomBasis(List(IdentityMat(30), row -> Diagonal(128 * row + 1)))) = 2 ^ 36;
true
gap> G := SL(6, 7);;  twice := List(List([1 .. 150], _ -> PseudoRandom(G)), x -> DirectSumMat(x, x));;
gap> Add(twice, twice[1] * DirectSumMat(One(G), -One(G)));
gap> HugeSize(twice) / Size(G);
2
gap> twice[151] := twice[1] * DirectSumMat(One(G), G.1);;  HugeSize(twice) = Size(G) ^ 2;
true
gap> twice[151] := One(twice[1]) + NullMat(12, 12, GF(7));;  twice[151] := MutableCopyMat(twice[151]);;  twice[151][7][2] := Z(7);;
gap> HugeSize(twice) / Size(G) = 7 ^ 35;
true

# Deleted permutation modules, also twisted by the sign.
gap> Deleted := {G, q} -> MTX.Generators(First(MTX.CompositionFactors(PermutationGModule(G, GF(q))), m -> MTX.Dimension(m) > 1));;
gap> [Holds(Deleted(AlternatingGroup(40), 2), Factorial(40) / 2), HugeSize(Deleted(SymmetricGroup(45), 3)) = Factorial(45),
>     HugeSize(List(Deleted(SymmetricGroup(41), 7), x -> Z(7) * x)) = 6 * Factorial(41)];
[ true, true, true ]

# Tori. A cyclic group needs no logarithm for its order and its members.
gap> z := CompanionMat(ConwayPolynomial(2, 61));;  tree := HugeCompositionTree([z]);
<huge composition tree of size 2305843009213693951, proven>
gap> [z ^ 12345 + z in tree, TransposedMat(z) in tree];
[ true, false ]
gap> HugeSLP(tree, z + z ^ 2);
Error, HugeSLP: a discrete logarithm is out of reach: in a group of the prime order 2305843009213693951
gap> Print(HugeTest.ErrorOf({} -> HugeSize([DirectSumMat(z, z ^ 5), DirectSumMat(z ^ 7 + z, z)], rec(memory := "200M"))){[1 .. 60]}, "\n");
Error, HugeSize: a discrete logarithm is out of reach: in a 
gap> HugeSize([DirectSumMat(z, CompanionMat(ConwayPolynomial(2, 50)), Z(2) * [[1, 1], [0, 1]])], rec(errorBound := 0)) = 2 * (2 ^ 61 - 1) * (2 ^ 50 - 1);
true
gap> Holds([DirectSumMat(Z(101) * [[1, 1], [0, 1]], CompanionMat(ConwayPolynomial(101, 3)))], 101 * (101 ^ 3 - 1));
true
gap> z := CompanionMat(ConwayPolynomial(3, 20));;
gap> Holds([DirectSumMat(z ^ 2, z ^ 11), DirectSumMat(z ^ 6, z ^ 33 * z ^ 1181)], (3 ^ 20 - 1) ^ 2 / 2 / 1181);
true

# A given size proves a tree, and is checked.
gap> made := HugeLong.Constructions.parabolic(25, 4, 4);;
gap> List([rec(), rec(size := made.size)], options -> HugeErrorBound(HugeCompositionTree(made.generators, options))) = [2 ^ -40, 0];
true
gap> List([2, 1 / 5], factor -> HugeTest.ErrorOf({} -> HugeSize(made.generators, rec(size := factor * made.size))){[1 .. 37]});
[ "Error, HugeSize: the size is given as", "Error, HugeSize: the size is given as" ]

# Files, also of format version 1.
gap> path := Filename(DirectoryTemporary(), "tree");;
gap> HugeSave(HugeCompositionTree(made.generators), path);
gap> tree := HugeLoad(path);;
gap> [Size(tree) = made.size, Word(made.generators) in tree, TransposedMat(Product(made.generators)) in tree];
[ true, true, false ]
gap> HugeLoad(Filename(DirectoriesPackageLibrary("hugegrp", "tst/samples/version-1"), "parabolic.tree"));
<huge composition tree of size 393030144>

# Three copies of an extraspecial group. The kernel on the first has so few images on the others that all samples of one may be trivial.
gap> pauli := [[[0, 1], [1, 0]], [[1, 0], [0, -1]]] * Z(5) ^ 0;;
gap> pauli := ListX([0 .. 2], pauli, {k, x} -> KroneckerProduct(KroneckerProduct(IdentityMat(2 ^ k, GF(5)), x),
>                                                               IdentityMat(2 ^ (2 - k), GF(5))));;
gap> generators := Concatenation(List(pauli, x -> DirectSumMat(x, x, x)), [DirectSumMat(pauli[1] ^ 0, pauli[1], pauli[3])]);;
gap> Set([1 .. 300], seed -> Size(HugeCompositionTree(generators, rec(seed := seed))));
[ 1024 ]

# Marked groups, and what a tree is not.
gap> G := UseHugeGrp(Group(Hidden(SU(10, 4))));;
gap> [Size(G) = Size(SU(10, 4)), Random(G) in G, Z(16) * G.1 in G];
[ true, true, false ]
gap> HugeCompositionTree(SymmetricGroup(3));
Error, HugeCompositionTree: <G> must be a matrix group; a permutation group has HugeStabChain
gap> HugeBase(tree);
Error, HugeBase: <S> must be a chain from HugeStabChain, not <huge composition tree of a size of 68 digits>

# Normal forms, against the orders of products of general linear groups, and on a class that splits in SL.
gap> G := Group(GeneratorsOfGroup(SL(4, 7)));;
gap> elements := List([[1, 1, 1, 1], [1, 1, 2, 4]], roots -> CompanionMat(Product(roots, a -> Indeterminate(GF(7)) - a * Z(7) ^ 0)));;
gap> Append(elements, [G.1, G.1 ^ 3, DirectSumMat(SL(2, 7).2, SL(2, 7).2), One(G), 0 * One(G)]);
gap> List(elements, x -> Size(HugeCentralizer(G, x)));
[ 686, 252, 12096, 677376, 677376, 4635182361600, 4635182361600 ]
gap> ForAll(elements, function(x)
>   local C;
>   C := HugeCentralizer(G, x);
>   return ForAll(GeneratorsOfGroup(C), c -> c * x = x * c and IsOne(DeterminantMat(c))) and Size(HugeStabChain(GeneratorsOfGroup(C))) = Size(C);
> end);
true
gap> x := elements[1];;  List([1, 2], e -> HugeConjugator(G, x, x ^ DiagonalMat(Z(7) ^ 0 * [Z(7) ^ e, 1, 1, 1])) <> fail);
[ false, true ]
gap> Size(HugeCentralizer(GeneratorsOfGroup(SL(19, 101)), CompanionMat(ConwayPolynomial(101, 3) * (Indeterminate(GF(101)) ^ 16 - Z(101)))))
>    = (101 ^ 3 - 1) * (101 ^ 16 - 1) / 100;
true
gap> STOP_TEST("tree.tst");
