#! @Chapter Huge permutations
#! @ChapterLabel Permutations
#! @Section Making huge permutations
#!
#! A huge permutation is stored outside &GAP;'s heap, and takes four bytes for
#! each point. It is kept in memory, or on disk if the options <C>memory</C> and
#! <C>directory</C> call for that (Chapter <Ref Chap="Chapter_Disk"/>). It
#! supports the same operations as a &GAP; permutation: <C>p * q</C>,
#! <C>p / q</C>, <C>p ^ k</C>, <C>p ^ q</C>, <C>i ^ p</C>, <C>LeftQuotient</C>,
#! <C>Inverse</C>, <C>One</C>, <C>=</C>, <C>&lt;</C>, <C>Order</C>,
#! <C>SignPerm</C>, <C>CycleStructurePerm</C>, <C>LargestMovedPoint</C> and
#! <C>Group</C>. Operands may differ in degree, and one may be a &GAP;
#! permutation. Products and inverses use several threads, and work through the
#! table of images one region at a time.
#! <P/>
#! For a group of huge permutations, <C>Size</C>, <C>in</C> and <C>Random</C>
#! use a stabilizer chain with the default error bound.
#! <C>AsPermutation(<A>p</A>)</C> converts a huge permutation to a &GAP;
#! permutation, if its degree is at most the largest that &GAP; allows.

#! @Description
#!   The category of huge permutations.
DeclareCategory("IsHugePerm", IsMultiplicativeElementWithInverse and IsAssociativeElement and IsFiniteOrderElement);
DeclareCategoryCollections("IsHugePerm");

#! @Arguments p[, options]
#! @Returns a huge permutation
#! @Description
#!   Converts <A>p</A>, which is a &GAP; permutation or a list of images, to a
#!   huge permutation. If a list does not describe a permutation, the error
#!   message names a repeated point and a missing one.
#! @BeginExampleSession
#! gap> p := HugePerm([2, 3, 1, 5, 4]);
#! <huge permutation of degree 5>
#! gap> [1 ^ p, Order(p), AsPermutation(p ^ 2)];
#! [ 2, 6, (1,3,2) ]
#! @EndExampleSession
DeclareGlobalFunction("HugePerm");

#! @Arguments n[, options]
#! @Returns a huge permutation
#! @Description
#!   A uniformly random permutation of <C>[1 .. <A>n</A>]</C>.
DeclareGlobalFunction("HugeRandomPerm");
