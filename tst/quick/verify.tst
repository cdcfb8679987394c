gap> START_TEST("verify.tst");
gap> HugeTest.Failures([1 .. 200], function(case)
>   local S;
>   S := HugeStabChain(case.group, rec(errorBound := 1 / 2));
>   return HugeVerify(S) and HugeErrorBound(S) = 0 and Size(S) = Size(case.judge) and case.member() in S
>     and HugeSize(case.group, rec(errorBound := 0)) = Size(case.judge);
> end);
[  ]
gap> HugeTest.Seed(1);
gap> HugeSize(HugeTest.InRandomBasis(GeneratorsOfGroup(Sp(10, 2))), rec(errorBound := 0)) = Size(Sp(10, 2));
true
gap> HugeSize(GeneratorsOfGroup(GL(3, 7)), rec(errorBound := 0, projective := true)) = Size(PGL(3, 7));
true

# A class that was enumerated by signatures is enumerated again, exactly.
gap> generators := HugeTest.PairsModule(12, 2);;  x := Group(generators[1] ^ 6);;
gap> S := HugeStabChain(generators, rec(base := [x]));;
gap> [HugeOrbitLengths(S)[1], HugeVerify(S), Size(S) = Factorial(12), HugeBase(S)[1] = x];
[ 10395, true, true, true ]

# An exact orbit keeps its points where there is room, and otherwise makes them again.
gap> G := SL(9, 2);;
gap> orbits := List(["200M", "40M"], memory ->
>   HugeOrbit(G, One(G){[1 .. 3]}, OnSubspacesByCanonicalBasis, rec(errorBound := 0, memory := memory)));;
gap> [List(orbits, Length) = [1, 1] * 511 * 255 * 127 / 21, Position(orbits[1], orbits[2][700000])];
[ true, 700000 ]
gap> HugeAction(orbits[1]) = HugeAction(orbits[2]);
true

# High degree.
gap> tuples := Set(Arrangements([1 .. 12], 5));;
gap> S := HugeStabChain(List(GeneratorsOfGroup(MathieuGroup(12)), x -> HugeTest.Acting(x, tuples, OnTuples)));;
gap> [HugeVerify(S), Size(S)];
[ true, 95040 ]
gap> tuples := Set(Arrangements([1 .. 22], 4));;
gap> S := HugeStabChain(List(GeneratorsOfGroup(MathieuGroup(22)), x -> HugeTest.Acting(x, tuples, OnTuples)));;
gap> [HugeVerify(S), Size(S)];
[ true, 443520 ]

# Short suborbits give a proof of the order alone, so the base stays.
gap> subsets := Combinations([1 .. 20], 7);;
gap> generators := List(GeneratorsOfGroup(AlternatingGroup(20)), x -> HugeTest.Acting(x, subsets, OnSets));;
gap> HugeSize(generators, rec(errorBound := 0)) = Factorial(20) / 2;
true
gap> subsets := Set(Orbit(MathieuGroup(24), [1 .. 6], OnSets));;
gap> S := HugeStabChain(List(GeneratorsOfGroup(MathieuGroup(24)), x -> HugeTest.Acting(x, subsets, OnSets)));;
gap> base := HugeBase(S);;
gap> [HugeVerify(S), Size(S), HugeErrorBound(S), HugeBase(S) = base];
[ true, 244823040, 0, true ]

# An affine level is proven through its translations, also over an extension field, and a short one is repaired.
gap> HugeSize(HugeTest.ProjectiveLine(100003), rec(errorBound := 0)) = 100003 * (100003 ^ 2 - 1) / 2;
true
gap> Set(ListX([PSL(2, 343), PGL(2, 257), PrimitiveGroup(257, 9), PSL(2, 512)], [1 .. 6], function(G, seed)
>   local chain;
>   chain := HugeStabChain(GeneratorsOfGroup(G), rec(errorBound := 1 / 2, seed := seed));
>   return HugeVerify(chain) and Size(chain) = Size(G);
> end));
[ true ]

# The stabilizer of two points of a plane is reducible on the translations above it.
gap> ForAll([1 .. 6], function(seed)
>   local chain;
>   chain := HugeStabChain(GeneratorsOfGroup(PSL(3, 19)), rec(errorBound := 1 / 2, seed := seed));
>   return HugeVerify(chain) and Size(chain) = 19 ^ 3 * (19 ^ 3 - 1) * (19 ^ 2 - 1) / 3;
> end);
true

# An abelian level above another one is proven in the same way.
gap> cycles := List([0, 300], first -> CycleFromList(first + [1 .. 300]));;
gap> List([2, 4, 31], k -> HugeSize([cycles[1] * cycles[2], cycles[1] * cycles[2] ^ k], rec(errorBound := 0)));
[ 90000, 30000, 3000 ]
gap> STOP_TEST("verify.tst");
