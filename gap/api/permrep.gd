#! @Chapter Orbits and permutation representations
#! @Section Permutation representations

#! @Arguments G[, options]
#! @Returns a group homomorphism
#! @Description
#!   An isomorphism from <A>G</A> onto a &GAP; permutation group of small degree, though not always
#!   the least. The group acts on short orbits that the search for base points finds, on as many as
#!   it takes to be faithful, also on scalars. The source is a copy of <A>G</A>; both it and the image
#!   know their size and test membership through their chains.
#!   <P/>
#!   The call costs a chain of <A>G</A>, the permutations, and a chain of those. An image takes one
#!   pass over the orbits, and a preimage a membership test in the permutation group.
#! @BeginExampleSession
#! gap> G := SL(2, 5);;  iso := HugePermRep(G);;
#! gap> [Size(Image(iso)), NrMovedPoints(Image(iso))];
#! [ 120, 24 ]
#! gap> PreImagesRepresentative(iso, Image(iso, -One(G))) = -One(G);
#! true
#! @EndExampleSession
DeclareGlobalFunction("HugePermRep");

DeclareRepresentation("HUGEGRP_IsPermRep", IsComponentObjectRep and IsAttributeStoringRep and IsGroupHomomorphism
                                           and IsSPGeneralMapping and IsBijective);
