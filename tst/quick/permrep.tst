gap> START_TEST("permrep.tst");
gap> HugeTest.Failures([1 .. 160], function(case)
>   local iso, x, y;
>   iso := HugePermRep(case.group);
>   x := case.member();
>   y := case.member();
>   return Size(Group(GeneratorsOfGroup(Image(iso)), ())) = Size(case.judge) and Size(Image(iso)) = Size(case.judge)
>     and Image(iso, x * y) = Image(iso, x) * Image(iso, y) and PreImage(iso, Image(iso, x)) = x
>     and List(GeneratorsOfGroup(case.group), g -> Image(iso, g)) = GeneratorsOfGroup(Image(iso));
> end);
[  ]

# Scalars, and a sum of modules of which none is faithful.
gap> HugeTest.Seed(1);
gap> degree := G -> NrMovedPoints(Image(HugePermRep(G)));;
gap> List([SL(2, 3), SL(3, 4), Sp(6, 2)], degree);
[ 8, 63, 63 ]
gap> sum := DirectProduct(SL(3, 4), SL(2, 4), GL(1, 4));;
gap> iso := HugePermRep(HugeTest.InRandomBasis(GeneratorsOfGroup(sum)));;
gap> [Size(Group(GeneratorsOfGroup(Image(iso)))) = Size(sum), NrMovedPoints(Image(iso)) < 200];
[ true, true ]
gap> degree(HugeTest.PairsModule(12, 7)) <= 66;
true

gap> x := HugeTest.Cycles(Primes{[1 .. 30]}, 0);;  Size(Image(HugePermRep([x]))) = Order(x);
true

# It is a homomorphism like any other.
gap> G := SL(2, 5);;  iso := HugePermRep(G);
<isomorphism onto a permutation group of degree 24>
gap> [IsGroupHomomorphism(iso), IsBijective(iso), Source(iso) = G, Size(Kernel(iso)), Size(Image(iso, Centre(G)))];
[ true, true, true, 1, 2 ]
gap> Size(PreImage(iso, SylowSubgroup(Image(iso), 2)));
8
gap> Image(InverseGeneralMapping(iso), Image(iso, G.1)) = G.1;
true
gap> [ImagesRepresentative(iso, Z(5) * One(G)), PreImagesRepresentative(iso, (1, 2))];
[ fail, fail ]
gap> STOP_TEST("permrep.tst");
