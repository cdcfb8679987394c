#! @Chapter Orbits and permutation representations
#! @Section Permutation representations

#! @Arguments G[, options]
#! @Returns a group homomorphism
#! @Description
#!   An isomorphism from <A>G</A> onto a &GAP; permutation group. The degree is
#!   small, though not always the least possible. The group acts on short orbits
#!   that are found by the search for base points. As many orbits are used as
#!   are needed to make the action faithful, including on the scalar matrices.
#!   The source of the isomorphism is a copy of <A>G</A>. Both the source and
#!   the image know their size, and test membership with their stabilizer
#!   chains.
#!   <P/>
#!   The call computes a chain of <A>G</A>, the permutations, and a chain of the
#!   permutation group. After that, the image of an element takes one pass over
#!   the orbits. A preimage takes one membership test in the permutation group.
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
