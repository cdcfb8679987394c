gap> START_TEST("long-base.tst");

# Groups that contract, and their subgroups of small index, on random generators and with shuffled points.
gap> parents := [{} -> WreathProduct(SymmetricGroup(Random(3, 9)), Random([SymmetricGroup, n -> CyclicGroup(IsPermGroup, n)])(22)),
>                {} -> WreathProduct(WreathProduct(AlternatingGroup(Random(3, 5)), SymmetricGroup(3)), SymmetricGroup(8)),
>                {} -> DirectProduct(SymmetricGroup(30), AlternatingGroup(40), MathieuGroup(11)),
>                {} -> Action(SymmetricGroup(16), Combinations([1 .. 16], Random(2, 3)), OnSets),
>                {} -> Action(SymmetricGroup(13), Arrangements([1 .. 13], 2), OnTuples),
>                {} -> WreathProductProductAction(SymmetricGroup(Random(6, 7)), SymmetricGroup(3)),
>                {} -> SylowSubgroup(SymmetricGroup(81), Random([2, 3]))];;
gap> Filtered(HugeTest.Share([1 .. 35]), function(seed)
>   local parent, shuffle, generators, judge, chain, near, fixed;
>   HugeTest.Seed(seed);
>   parent := parents[seed mod 7 + 1]();
>   shuffle := HugeTest.RandomPerm(LargestMovedPoint(parent) + 2);
>   generators := OnTuples(Random([GeneratorsOfGroup(parent), List([1 .. Random(2, 3)], _ -> PseudoRandom(parent))]), shuffle);
>   judge := Group(generators);
>   chain := HugeStabChain(generators);
>   near := Concatenation(List([1 .. 4], _ -> PseudoRandom(parent) ^ shuffle), List([(1, 2), (1, 2, 3)], x -> Random(chain) * x ^ shuffle));
>   fixed := LargestMovedPoint(parent) + 1;
>   Append(near, List([(1, fixed), (fixed, fixed + 1), (fixed, 2 * fixed)], x -> Random(chain) * x ^ shuffle));
>   return not (Size(chain) = Size(judge) and Random(chain) in judge and ForAll(near, x -> (x in chain) = (x in judge))
>               and HugeSize(List([1 .. 30], _ -> Random(chain))) = Size(judge) and Product(HugeOrbitLengths(chain)) = Size(judge));
> end);
[  ]

# No chain of these is in reach.
gap> HugeSize([(1, 2), PermList(Concatenation([3 .. 10 ^ 5], [1, 2]))]) = 2 ^ 50000 * 50000;
true
gap> generators := GeneratorsOfGroup(WreathProduct(AlternatingGroup(101), SymmetricGroup(60)));;
gap> chain := HugeStabChain(generators);;
gap> [Size(chain) = (Factorial(101) / 2) ^ 60 * Factorial(60), (1, 2) in chain, (1, 2)(102, 103) in chain, (102, 103, 200) in chain];
[ true, false, false, true ]
gap> HugeSize(generators, rec(size := 7));
Error, HugeSize: the size is given as 7, but the group has another
gap> STOP_TEST("long-base.tst");
