gap> START_TEST("field.tst");
gap> HugeTest.Seed(1);

# Products agree with GAP's over every kind of field.
gap> options := HUGEGRP.PlainOptions("test");;
gap> multipliesRightly := function(p, degree, n)
>   local field, x, y, product;
>   field := HUGEGRP.Field(options, p, degree);
>   x := RandomMat(n + 2, n, field.gap);
>   y := RandomMat(n, n, field.gap);
>   product := HUGEGRP.Call(options, "matrix_product", HUGEGRP.NativeMatrix(options, field, x), HUGEGRP.NativeMatrix(options, field, y));
>   return HUGEGRP.GapMatrix(options, field, product, n) = x * y;
> end;;
gap> Filtered([[2, 1, 130], [3, 1, 50], [251, 1, 20], [2, 8, 9], [3, 5, 7], [13, 2, 9], [257, 1, 5], [2, 16, 3], [65537, 1, 4], [3, 16, 3],
>              [257, 3, 2], [2, 70, 2], [2 ^ 61 - 1, 1, 3], [2 ^ 64 - 59, 1, 3], [2 ^ 127 - 1, 1, 3]],
>             case -> not CallFuncList(multipliesRightly, case));
[  ]

# Sparse, zero and dense rows come back alike, also from more than one batch.
gap> Filtered([2, 3, 4, 27, 251, 257, 65537], function(q)
>   local field, x, back;
>   field := HUGEGRP.Field(options, SmallestRootInt(q), Length(Factors(q)));
>   x := NullMat(170, 200, field.gap);
>   Perform([1 .. 400], function(_) x[Random(3, 170)][Random(1, 200)] := Random(field.gap); end);
>   x[1] := List(x[1], _ -> Random(field.gap));
>   back := HUGEGRP.GapMatrix(options, field, HUGEGRP.NativeMatrix(options, field, x), 200);
>   return back <> x or IsMutable(back) or (q <= 256) <> (IsGF2MatrixRep(back) or Is8BitMatrixRep(back));
> end);
[  ]

# Packed rows are GAP's own over every field that it compresses, wherever a row ends in a byte or a word.
gap> fieldOfSize := q -> HUGEGRP.Field(options, SmallestRootInt(q), Length(Factors(q)));;
gap> formOf := x -> [IsMutable(x), IsGF2MatrixRep(x), Is8BitMatrixRep(x), IsGF2VectorRep(x), List(Filtered([x], Is8BitVectorRep), Q_VEC8BIT),
>                    IsLockedRepresentationVector(x)];;
gap> comesBackRightly := function(field, n)
>   local x, back, own;
>   x := NullMat(5, n, field.gap);
>   x[1] := List(x[1], _ -> Random(field.gap));
>   x[2] := List(x[2], _ -> -One(field.gap));
>   x[3][n] := Z(field.size);
>   Perform([1 .. 4], function(_) x[4][Random(Maximum(1, n - 7), n)] := Random(field.gap); end);
>   back := HUGEGRP.GapMatrix(options, field, HUGEGRP.NativeMatrix(options, field, x), n);
>   own := List(x, Unpack);
>   ConvertToMatrixRep(own, field.size);
>   MakeImmutable(own);
>   # Sums and weights work on whole bytes and words, so they see stray bits after the last entry.
>   return back = own and formOf(back) = formOf(own) and ForAll([1 .. 5], i -> Unpack(back[i]) = Unpack(x[i])
>     and formOf(back[i]) = formOf(own[i]) and IsZero(back[i] - own[i]) and WeightVecFFE(back[i]) = WeightVecFFE(own[i]));
> end;;
gap> Filtered(Filtered([2 .. 256], IsPrimePowerInt), q -> not HUGEGRP.CanPack(fieldOfSize(q))
>   or not ForAll([1, 2, 3, 4, 5, 6, 7, 63, 64, 65, 128, 131], n -> comesBackRightly(fieldOfSize(q), n)));
[  ]

# A GAP with another layout gets the same matrices.
gap> Filtered([2, 3, 4, 9, 256], function(q)
>   local field;
>   field := ShallowCopy(fieldOfSize(q));
>   field.canPack := false;
>   return not ForAll([1, 7, 131], n -> comesBackRightly(field, n));
> end);
[  ]

# Rows that do not fit are refused.
gap> Filtered([2, 9], function(q)
>   local elements;
>   elements := fieldOfSize(q).elements;
>   return ForAny([[], [0, 1], [0, 1, 0, 1], [0, q, 0], [0, -1, 0], [0, fail, 1], [[3], [1]], [[-1], [1]], [[1, 1], [1, 1]], [[0], [q]],
>                  [[0, 1], [1]], [[0]], 1], row -> HUGEGRP_PACKED_ROWS([row], elements{[1, 1, 1]}, elements) <> fail);
> end);
[  ]

# Numbers on both sides of GAP's largest small integer, in one row.
gap> field := HUGEGRP.Field(options, 2 ^ 64 - 59, 1);;  numbers := [0, 2 ^ 60 - 1, 2 ^ 60, 1, 2 ^ 63, 2];;
gap> HUGEGRP.Call(options, "rows", HUGEGRP.NativeMatrix(options, field, [numbers * One(field.gap)]), 0, 1) = [numbers];
true

# Groups over large fields.
gap> HugeSize([[[Z(3, 16) ^ ((3 ^ 16 - 1) / 193)]]]);
193
gap> HugeSize([[[1, 1], [0, 1]] * One(GF(65537)), DiagonalMat([Z(65537) ^ 256, One(GF(65537))])]) / 65537;
256
gap> weyl := GeneratorsOfGroup(WeylGroup(RootSystem(SimpleLieAlgebra("F", 4, Rationals))));;
gap> List([2 ^ 31 - 1, 2 ^ 89 - 1], p -> HugeSize(HugeTest.InRandomBasis(weyl * One(GF(p)))));
[ 1152, 1152 ]
gap> basis := RandomInvertibleMat(3, GF(2, 20));;
gap> S := HugeStabChain(List(GeneratorsOfGroup(SL(3, 4)), x -> x ^ basis));;
gap> [Size(S), Random(S) ^ (basis ^ -1) in SL(3, 4)];
[ 60480, true ]

# Every form of matrix.
gap> generators := GeneratorsOfGroup(SL(3, 2));;  twist := [[1, Z(4), 0], [0, 1, 0], [0, 0, 1]] * Z(2);;
gap> HugeSize([ImmutableMatrix(2, generators[1]), ImmutableMatrix(16, List(generators[2], Unpack)), ImmutableMatrix(4, twist)]);
60480
gap> objects := List(GeneratorsOfGroup(SL(2, 5)), x -> NewMatrix(IsPlistMatrixRep, GF(5), 2, List(x, Unpack)));;
gap> S := HugeStabChain(objects);;
gap> [Size(S), objects[1] * objects[2] in S, IsPlistMatrixRep(Random(S))];
[ 120, true, true ]
gap> Is8BitMatrixRep(Random(HugeStabChain(SL(2, 9)))) and IsGF2MatrixRep(Random(HugeStabChain(SL(3, 2))));
true

# What is no matrix group over a finite field.
gap> one := IdentityMat(2, GF(3));;
gap> HugeSize([one, [[1, 1], [1, 1]] * Z(3)]);
Error, HugeSize: generator 2 is singular
gap> HugeSize([[[1, 0, 0], [0, 1, 0]] * Z(3)]);
Error, HugeSize: generator 1 is not square, but 2x3
gap> HugeSize([one, IdentityMat(3, GF(3))]);
Error, HugeSize: generator 2 is 3x3, but generator 1 is 2x2
gap> HugeSize([one, IdentityMat(2, GF(2))]);
Error, HugeSize: generator 2 has characteristic 2, but generator 1 has 3
gap> HugeSize([[[0., 1.], [1., 0.]]]);
Error, HugeSize: the entries of generator 1 do not lie in a finite field, a number field or the integers modulo n
gap> HugeSize([one * 1, [[0, 1], [1, 0]] * One(Integers mod 4)]);
Error, HugeSize: generator 2 has characteristic 4, but generator 1 has 3
gap> HugeSize([one, (1, 2)]);
Error, HugeSize: generator 2 is no matrix, but (1,2)
gap> HugeSize([(1, 2), one]);
Error, HugeSize: generator 2 is no permutation, but a 2x2 matrix over GF(3)
gap> HugeSize(CyclicGroup(4));
Error, HugeSize: <G> must consist of permutations or of matrices
gap> HugeSize(17);
Error, HugeSize: <G> must be a group or a list of generators, not 17
gap> STOP_TEST("field.tst");
