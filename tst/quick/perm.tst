gap> START_TEST("perm.tst");
gap> HugeTest.Seed(1);
gap> Filtered([[0, 0], [1, 5], [9, 4], [300, 300], [65536, 65537], [140001, 70000]], function(degrees)
>   local p, q, a, b, same;
>   p := HugeRandomPerm(degrees[1]);
>   q := HugeRandomPerm(degrees[2]);
>   a := AsPermutation(p);
>   b := AsPermutation(q);
>   same := f -> AsPermutation(f(p, q)) = f(a, b) and f(p, b) = f(a, q);
>   return not (ForAll([\*, \/, \^, LeftQuotient, Comm], same)
>     and ForAll([0, 1, -1, 2, -7, 1000, 3 ^ 50, -2 ^ 70], k -> AsPermutation(p ^ k) = a ^ k)
>     and ForAll([Order, CycleStructurePerm, SignPerm, LargestMovedPoint, IsOne], f -> f(p) = f(a))
>     and ForAll([1, 3, 70000, 2 ^ 40, 2 ^ 70], i -> i ^ p = i ^ a)
>     and (p < q) = (a < b) and (q < p) = (b < a) and (p = q) = (a = b)
>     and Inverse(p) = a ^ -1 and One(p) = () and HugePerm(a) = p and HugePerm(ListPerm(a)) = p);
> end);
[  ]
gap> HugePerm([3, 2 .. 1]) = (1, 3) and HugePerm([]) = () and HugeRandomPerm(99, rec(seed := 1)) = HugeRandomPerm(99, rec(seed := 1));
true
gap> Order(HugePerm((1, 2)(99999, 99998, 99997)));
6

# Uniform: chi-squared with 23 degrees of freedom, at the 0.1% level.
gap> counts := List(Collected(List([1 .. 2400], _ -> AsPermutation(HugeRandomPerm(4)))), pair -> pair[2]);;
gap> Length(counts) = 24 and Sum(counts, count -> (count - 100) ^ 2 / 100) < 50;
true

# Groups.
gap> perms := List(HugeTest.ProjectiveLine(70001), HugePerm);;  G := Group(perms);;
gap> [Size(G) = 70001 * (70001 ^ 2 - 1) / 2, perms[1] ^ perms[2] in G, perms[1] * (1, 2) in G, Random(G) in G, IsHugePerm(Random(G))];
[ true, true, false, true, true ]
gap> H := HugeStabilizer(G, 5);;
gap> [Size(G) / Size(H), HugeSize(GeneratorsOfGroup(H)) = Size(H), Set(GeneratorsOfGroup(H), x -> 5 ^ x)];
[ 70002, true, [ 5 ] ]

# Bad lists.
gap> HugePerm([2, 3, 2]);
Error, HugePerm: not a permutation: the point 2 is repeated and 1 is missing
gap> HugePerm([1, 5, 2]);
Error, HugePerm: not a permutation: the image 5 of 2 exceeds the degree 3
gap> HugePerm([1,, 2]);
Error, HugePerm: not a permutation: the image of 2 is missing
gap> HugePerm([1, 0]);
Error, HugePerm: not a permutation: the image of 2 is 0
gap> HugePerm(3);
Error, HugePerm: <p> must be a permutation or a list of images, not 3
gap> STOP_TEST("perm.tst");
