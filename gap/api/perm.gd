#! @Chapter Huge permutations
#! @ChapterLabel Permutations
#! @Section Making huge permutations
#!
#! A huge permutation lives outside &GAP;'s heap, at four bytes a point: in memory, or on disk when
#! <C>memory</C> and <C>directory</C> say so (Chapter <Ref Chap="Chapter_Disk"/>). It supports what a &GAP;
#! permutation does: <C>p * q</C>, <C>p / q</C>, <C>p ^ k</C>, <C>p ^ q</C>, <C>i ^ p</C>,
#! <C>LeftQuotient</C>, <C>Inverse</C>, <C>One</C>, <C>=</C>, <C>&lt;</C>, <C>Order</C>,
#! <C>SignPerm</C>, <C>CycleStructurePerm</C>, <C>LargestMovedPoint</C> and <C>Group</C>. Operands
#! may differ in degree, and one may be a &GAP; permutation. Products and inverses are threaded, and
#! work through the table region by region. A group of huge permutations gets <C>Size</C>, <C>in</C> and <C>Random</C> from a
#! stabilizer chain with the default error bound.
#! <C>AsPermutation(<A>p</A>)</C> is the &GAP; permutation, up to &GAP;'s largest degree.

#! @Description
#!   The category of huge permutations.
DeclareCategory("IsHugePerm", IsMultiplicativeElementWithInverse and IsAssociativeElement and IsFiniteOrderElement);
DeclareCategoryCollections("IsHugePerm");

#! @Arguments p[, options]
#! @Returns a huge permutation
#! @Description
#!   <A>p</A> is a &GAP; permutation or a list of images. A list that is no permutation is an error
#!   that names a repeated and a missing point.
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
