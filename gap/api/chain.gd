# What chains and composition trees have in common.
DeclareCategory("HUGEGRP_IsSifter", IsCollection and IsFinite);

#! @Chapter Stabilizer chains
#! @ChapterLabel Chains
#! @Section Order and membership
#!
#! Throughout, <A>G</A> is a permutation group, a matrix group over a finite
#! field or another ring (Section <Ref Sect="Section_Rings"/>), or a group of
#! huge permutations. It may also be a list of generators of such a group. Only
#! the generators are used, and nothing is stored in <A>G</A>. Singular,
#! non-square or mismatched matrices are an error.
#! <P/>
#! The group <A>G</A> may already have an order that &HugeGrp; computed with an
#! error bound. Such an order is not relied on. If a different order is found,
#! the old one is discarded, as described under <Ref Func="UseHugeGrp"/>.

#! @Arguments G[, options]
#! @Returns a positive integer, or <K>infinity</K>
#! @Description
#!   The order of <A>G</A>. It is wrong with probability at most
#!   <C>errorBound</C>. For a matrix group, the order comes from a stabilizer
#!   chain or from a composition tree (Chapter <Ref Chap="Chapter_Trees"/>),
#!   whichever suits the group. If you give the option <C>base</C>, a chain is
#!   used. The time and memory for a chain grow with the length of the longest
#!   basic orbit that has to be enumerated: see Chapter
#!   <Ref Chap="Chapter_Resources"/>.
#!   <P/>
#!   A tree needs no short orbit, unless a simple factor of the group acts on a
#!   module other than its natural one. If such a factor has no short orbit
#!   either, the call is refused. The error message gives the length of the
#!   shortest orbit that was found.
#! @BeginExampleSession
#! gap> HugeSize(Group(GeneratorsOfGroup(Sp(10, 2))));
#! 24815256521932800
#! @EndExampleSession
DeclareGlobalFunction("HugeSize");

#! @Description
#!   The category of the results of <Ref Func="HugeStabChain"/>.
DeclareCategory("IsHugeStabChain", HUGEGRP_IsSifter);

#! @Arguments G[, options]
#! @Returns a chain
#! @Description
#!   A stabilizer chain <A>S</A> of <A>G</A>. It costs as much as
#!   <Ref Func="HugeSize"/>. You can then ask for <C>Size(<A>S</A>)</C>,
#!   <C><A>x</A> in <A>S</A></C> and <C>Random(<A>S</A>)</C>. The random
#!   elements are uniformly distributed. The answer <K>true</K> from <K>in</K>
#!   is always right. For an object of another kind than the elements of
#!   <A>G</A>, the answer is simply <K>false</K>. This function has two more
#!   options.
#!   <List>
#!   <Mark><C>base</C></Mark>
#!   <Item>A list of the first base points, in the forms that
#!     <Ref Func="HugeBase"/> gives. They stay in the base even if their orbits
#!     are trivial.</Item>
#!   <Mark><C>projective</C></Mark>
#!   <Item>If <K>true</K>, the chain is that of the matrix group modulo its
#!     scalars. A vector in <C>base</C> then stands for its line, and every
#!     scalar multiple of a member is a member.</Item>
#!   </List>
#!   A symmetric or alternating group of high degree is recognised as such, with
#!   a proof. The levels of its chain are built only when a function first needs
#!   them. They take an amount of memory that is quadratic in the degree.
#!   <P/>
#!   Three more kinds of group are reduced to a group of smaller degree, and
#!   their levels too are built only when they are needed. The first kind has
#!   many copies of a few short orbits. The second acts as the symmetric or
#!   alternating group on each of its blocks. The third permutes a small family
#!   of sets faithfully, as in an action on subsets or a product action. Any
#!   other group whose base must have thousands of points is refused (Section
#!   <Ref Sect="Section_ChainTest"/>).
#! @BeginExampleSession
#! gap> G := SL(3, 4);;
#! gap> S := HugeStabChain(G, rec(projective := true));;
#! gap> Size(S);
#! 20160
#! gap> [Z(4) * One(G) in S, DiagonalMat([Z(4), 1, 1] * Z(2)) in S, "text" in S];
#! [ true, false, false ]
#! @EndExampleSession
DeclareGlobalFunction("HugeStabChain");

#! @Section Looking into a chain

#! @Arguments S
#! @Returns a list
#! @Description
#!   The base of <A>S</A>. A base point may be an integer, a vector, a line or
#!   another subspace. It may also be a matrix, a permutation or a group of
#!   prime order, on which the group acts by conjugation. A line or subspace is
#!   given by its canonical basis, which is a list of vectors.
DeclareGlobalFunction("HugeBase");

#! @Arguments S
#! @Returns a list of positive integers
#! @Description
#!   The lengths of the basic orbits.
#! @BeginExampleSession
#! gap> S := HugeStabChain(MathieuGroup(12), rec(base := [1 .. 5]));;
#! gap> HugeOrbitLengths(S);
#! [ 12, 11, 10, 9, 8 ]
#! @EndExampleSession
DeclareGlobalFunction("HugeOrbitLengths");

#! @Arguments S
#! @Returns a list
#! @Description
#!   A strong generating set relative to the base of <A>S</A>. At high degree,
#!   the chain keeps the strong generators as words, and this function
#!   multiplies them out.
DeclareGlobalFunction("HugeStrongGenerators");

#! @Arguments S, x[, options]
#! @Returns a straight line program or <K>fail</K>
#! @Description
#!   A straight line program that computes <A>x</A> from the generators of the
#!   group, or <K>fail</K> if <A>x</A> is not a member. For a projective chain,
#!   the program computes a scalar multiple of <A>x</A>. If the group has no
#!   generators, the program has one input, which stands for the identity.
#! @BeginExampleSession
#! gap> G := MathieuGroup(12);;  x := Random(G);;
#! gap> program := HugeSLP(HugeStabChain(G), x);;
#! gap> ResultOfStraightLineProgram(program, GeneratorsOfGroup(G)) = x;
#! true
#! @EndExampleSession
DeclareGlobalFunction("HugeSLP");

#! @Arguments S
#! @Returns a rational
#! @Description
#!   A bound on the probability that <A>S</A> is incomplete or has the wrong
#!   order. It is 0 once <A>S</A> is proven.
DeclareGlobalFunction("HugeErrorBound");

#! @Arguments S[, options]
#! @Returns <K>true</K>
#! @Description
#!   Proves that <A>S</A> is complete, after extending it if it was not. If the
#!   call is interrupted or fails, <A>S</A> stays as it was. Section
#!   <Ref Sect="Section_Verification"/> describes the method and its cost.
#! @BeginExampleSession
#! gap> S := HugeStabChain(Group(GeneratorsOfGroup(SU(4, 3))));;
#! gap> HugeErrorBound(S) = 2 ^ -40;
#! true
#! gap> HugeVerify(S);;  HugeErrorBound(S);
#! 0
#! @EndExampleSession
DeclareGlobalFunction("HugeVerify");

#! @Arguments S
#! @Returns a record
#! @Description
#!   Converts <A>S</A> to a new <C>StabChain</C> record of &GAP;'s own, with the
#!   same base. <A>S</A> must be the chain of a &GAP; permutation group, and its
#!   base must consist of integers. Note that &GAP; treats such a record as
#!   proven.
DeclareGlobalFunction("HugeGapStabChain");

# Set on a group whose size or chain, stored now or later, may rest on an error bound, so that it
# cannot pass for a proof. The value is that bound, or true if it is not known.
DeclareAttribute("HUGEGRP_ProbableSize", IsGroup);
InstallIsomorphismMaintenance(HUGEGRP_ProbableSize, IsGroup and HasHUGEGRP_ProbableSize, IsGroup);

# Answers Size, `in` and Random for a group.
DeclareAttribute("HUGEGRP_Chain", IsGroup);

#! @Section How elements are held
#! @SectionLabel Holding
#!
#! &GAP; can hold one matrix in many forms: as a plain list, compressed over any
#! field that contains its entries, or as a matrix object such as a <C>CMat</C>.
#! It treats most of these forms as unequal to each other. &HugeGrp; accepts
#! them all, even mixed in one call, and its answers depend on the entries
#! alone.
#! <P/>
#! Elements and subgroups are returned in the form of the generators, so that
#! you can compare them with your own. If the generators differ in form, the
#! results are compressed over the smallest field that serves for all of them.
#! The points of an orbit take the form of the point that you gave. If that form
#! conflicts with the form of the generators, the points are plain lists, since
#! a plain list equals every compressed matrix with the same entries.
#! <P/>
#! For a subgroup that &HugeGrp; returns, the test <K>in</K> accepts an element
#! in any form. If you want &GAP;'s other functions to do so too, first give the
#! subgroup to <Ref Func="UseHugeGrp"/>.
#! <P/>
#! If the generators have memory (<C>GeneratorsWithMemory</C>), then so have the
#! members that are returned, whether they are matrices or permutations. For
#! this, &HugeGrp; has to compute one more chain or tree of the group. If
#! neither is in reach, the results have no memory.
#! @BeginExampleSession
#! gap> generators := GeneratorsWithMemory([(1, 2), (1, 2, 3, 4, 5)]);;
#! gap> x := Random(HugeStabChain(generators));;
#! gap> ResultOfStraightLineProgram(SLPOfElm(x), generators) = x;
#! true
#! @EndExampleSession

#! @Section Other rings
#! @SectionLabel Rings
#!
#! Every function also accepts matrices over the following rings, and returns
#! matrices over the same ring.
#! <List>
#! <Mark>Finite fields from <C>AlgebraicExtension</C></Mark>
#! <Item>These are treated like any other finite field, and need no Conway
#!   polynomial. Towers of extensions are allowed. Two extensions by the same
#!   polynomial count as one field, and results lie in the field of the
#!   generators.</Item>
#! <Mark>Number fields</Mark>
#! <Item>These are the rationals, the fields of cyclotomics, and the extensions
#!   that <C>AlgebraicExtension</C> builds on those, including towers. &HugeGrp;
#!   first decides whether the group is finite (Section
#!   <Ref Sect="Section_RingProofs"/>). If it is not, <Ref Func="HugeSize"/>
#!   returns <K>infinity</K>, and the other functions raise an error.
#!   <P/>
#!   A finite group is isomorphic to its image modulo a suitable prime, and the
#!   work is done in that image. The prime is chosen so that the orbits of the
#!   points that you give keep their lengths. Answers about members, positions
#!   and conjugators are checked by exact comparison over the number field.
#!   <Ref Func="HugeBase"/> and <C>Display</C> show the image. For an orbit over
#!   a number field, <Ref Func="HugeAction"/> and <Ref Func="HugeOrbits"/>
#!   accept only members of the group of that orbit.</Item>
#! <Mark><C>Integers mod n</C></Mark>
#! <Item><Ref Func="HugeSize"/> and <Ref Func="HugeCompositionTree"/> need no
#!   short orbit over this ring. Nor do <C>Size</C>, <K>in</K> and <C>Random</C>
#!   after <Ref Func="UseHugeGrp"/>. The other functions work with the
#!   permutation action on the orbits of the basis vectors and of the given
#!   points, and so does a proof without a <C>size</C>. These orbits may have up
#!   to <M>2^{23}</M> points in total. Lines, subspaces and the option
#!   <C>projective</C> are not available.</Item>
#! </List>
#! @BeginExampleSession
#! gap> HugeSize([[[3, 4], [-4, 3]] / 5]);
#! infinity
#! gap> HugeSize(GeneratorsOfGroup(SL(3, Integers mod 1000)));
#! 624960000000000000000000
#! @EndExampleSession
