gap> START_TEST("stored.tst");
gap> HugeTest.Seed(1);
gap> small := HUGEGRP.Small;;  HUGEGRP.Small := rec(degree := 0, vectors := 0, orbit := 2000, backtrack := 0);;
gap> proof := rec(errorBound := 0);;
gap> fresh := G -> Group(GeneratorsOfGroup(G));;
gap> bound := G -> HugeErrorBound(HUGEGRP_Chain(G));;

# A smaller bound replaces a stored chain, and a larger one keeps it.
gap> huge := Group(List(GeneratorsOfGroup(MathieuGroup(24)), HugePerm));;
gap> for G in List([SU(4, 2), MathieuGroup(24), huge], fresh) do
>   Size(UseHugeGrp(G, rec(errorBound := 2 ^ -20)));
>   Print([bound(G) <= 2 ^ -20, bound(G) > 2 ^ -60, bound(UseHugeGrp(G, rec(errorBound := 2 ^ -60))) <= 2 ^ -60,
>          bound(UseHugeGrp(G, proof)), bound(UseHugeGrp(G)), Size(G)], "\n");
> od;
[ true, true, true, 0, 0, 25920 ]
[ true, true, true, 0, 0, 244823040 ]
[ true, true, true, 0, 0, 244823040 ]
gap> G := UseHugeGrp(fresh(huge), proof);;  [Size(G), bound(G)];
[ 244823040, 0 ]

# The permutation image is made again, and subgroups from before still work with it.
gap> G := UseHugeGrp(fresh(SU(4, 2)));;  H := SylowSubgroup(G, 5);;  old := IsomorphismPermGroup(G);;
gap> [bound(Source(old)) > 0, IsIdenticalObj(IsomorphismPermGroup(UseHugeGrp(G)), old)];
[ true, true ]
gap> UseHugeGrp(G, proof);;
gap> [bound(G), IsIdenticalObj(IsomorphismPermGroup(G), old), Size(Normalizer(G, H)), bound(NiceObject(UseHugeGrp(H, proof)))];
[ 0, false, 20, 0 ]

# A size without a chain is proven too.
gap> C := HugeCentralizer(fresh(MathieuGroup(24)), MathieuGroup(24).3);;
gap> [HasHUGEGRP_ProbableSize(C), HasHUGEGRP_ProbableSize(UseHugeGrp(C, proof)), bound(C)];
[ true, false, 0 ]

# The default bound is a demand as well, also on a group that has its order from an isomorphic one.
gap> G := UseHugeGrp(fresh(MathieuGroup(24)), rec(errorBound := 2 ^ -10));;  Size(G);;  C := G ^ (1, 25);;
gap> [HasSize(C), HUGEGRP.StoredBound(C) > 2 ^ -40, HUGEGRP.StoredBound(UseHugeGrp(C)) <= 2 ^ -40];
[ true, true, true ]

# M12 with the chain of M11, as if the test had let an incomplete chain pass.
gap> misled := function()
>   local G;
>   G := UseHugeGrp(fresh(MathieuGroup(12)));
>   HUGEGRP.StoreChain(G, HugeStabChain(fresh(MathieuGroup(11))));
>   return G;
> end;;
gap> G := misled();;  G.3 in G;
false
gap> UseHugeGrp(G, proof);;
#I  UseHugeGrp: the stored chain of <G> had a wrong order and is discarded; earlier answers may be wrong
gap> [G.3 in G, Size(G), bound(G)];
[ true, 95040, 0 ]

# What GAP has stored cannot be put right in silence.
gap> G := misled();;  [Size(G), SizeStabChain(StabChain(G))];
[ 7920, 7920 ]
gap> UseHugeGrp(G, proof);
Error, UseHugeGrp: the order of <G> is now found to be 95040, not 7920; the stored order and chain are discarded, but whatever GAP has derived from them may be wrong, so make the group again from its generators
gap> [Size(G), SizeStabChain(StabChain(G)), G.3 in G];
[ 95040, 95040, true ]
gap> G := misled();;  Size(G);;  HugeSize(G, proof);
Error, HugeSize: the order of <G> is now found to be 95040, not 7920; the stored order and chain are discarded, but whatever GAP has derived from them may be wrong, so make the group again from its generators
gap> [HugeSize(G, proof), Size(G)];
[ 95040, 95040 ]
gap> Size(HugeStabChain(misled(), proof));
#I  HugeStabChain: the stored chain of <G> had a wrong order and is discarded; earlier answers may be wrong
95040

# A size that GAP has worked out from a probable one is no ground for a proof.
gap> G := misled();;  H := SubgroupNC(G, GeneratorsOfGroup(G));;  SetSize(H, Size(G));  HugeSize(H, proof);
Error, HugeSize: the order of <G> is now found to be 95040, not 7920; the stored order and chain are discarded, but whatever GAP has derived from them may be wrong, so make the group again from its generators
gap> HUGEGRP.Small := small;;
gap> STOP_TEST("stored.tst");
