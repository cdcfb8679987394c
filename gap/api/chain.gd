# What chains and composition trees have in common.
DeclareCategory("HUGEGRP_IsSifter", IsCollection and IsFinite);

#! @Chapter Stabilizer chains
#! @ChapterLabel Chains
#! @Section Order and membership
#!
#! Throughout, <A>G</A> is a permutation group, a matrix group over a finite field or another ring (Section <Ref Sect="Section_Rings"/>),
#! a group of huge permutations, or a list of generators of one. Only the generators are used, and nothing is
#! stored in <A>G</A>. Singular, non-square or mismatched matrices are an error. An order that
#! <A>G</A> has from &HugeGrp; with an error bound is not relied on: if another one is found, it is
#! discarded as <Ref Func="UseHugeGrp"/> describes.

#! @Arguments G[, options]
#! @Returns a positive integer, or <K>infinity</K>
#! @Description
#!   The order of <A>G</A>. It is wrong with probability at most <C>errorBound</C>. For a matrix group it comes from a chain or from a
#!   composition tree (Chapter <Ref Chap="Chapter_Trees"/>), whichever suits the group; the option
#!   <C>base</C> asks for a chain. The time and memory of a chain go
#!   with the longest basic orbit that has to be enumerated: see Chapter <Ref Chap="Chapter_Resources"/>.
#!   <P/>
#!   A tree needs no short orbit, unless a simple factor of the group acts in another than its natural module. If such a factor
#!   has no short orbit either, the call is refused. The error gives the length of the shortest orbit that was found.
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
#!   A stabilizer chain <A>S</A> of <A>G</A>, at the cost of <Ref Func="HugeSize"/>. It answers
#!   <C>Size(<A>S</A>)</C>, <C><A>x</A> in <A>S</A></C> and <C>Random(<A>S</A>)</C>, which is uniform.
#!   A <K>true</K> from <K>in</K> is always right, and an object of another kind is simply not in
#!   <A>S</A>. There are two more options.
#!   <List>
#!   <Mark><C>base</C></Mark>
#!   <Item>The first base points, in the forms that <Ref Func="HugeBase"/> gives. They stay in the
#!     base even if their orbits are trivial.</Item>
#!   <Mark><C>projective</C></Mark>
#!   <Item>If <K>true</K>, the chain is that of the matrix group modulo its scalars. A vector in
#!     <C>base</C> then stands for its line, and every scalar multiple of a member is a member.</Item>
#!   </List>
#!   A symmetric or alternating group of high degree is recognised as such, with a proof. The
#!   functions that need its levels build them on first use, in memory quadratic in the degree.
#!   Three more kinds of group are reduced to one of smaller degree, and also get their levels on first use: a group with many copies
#!   of a few short orbits; one that is symmetric or alternating on each of its blocks; and one that permutes a small family of sets
#!   faithfully, as in an action on subsets or a product action. Any other group whose base must have thousands of points is refused
#!   (Section <Ref Sect="Section_ChainTest"/>).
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
#!   The base. Its points are integers; vectors; lines and other subspaces, each as its canonical
#!   basis, a list of vectors; matrices or permutations under conjugation; and groups of prime
#!   order under conjugation.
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
#!   Strong generators for the base. At high degree the chain holds them as words, and this
#!   multiplies them out.
DeclareGlobalFunction("HugeStrongGenerators");

#! @Arguments S, x[, options]
#! @Returns a straight line program or <K>fail</K>
#! @Description
#!   A program that makes <A>x</A> from the generators of the group, or <K>fail</K> if <A>x</A> is no
#!   member. In a projective chain it makes a scalar multiple of <A>x</A>. A group without
#!   generators gets a program with one input, for its identity.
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
#!   A bound on the probability that <A>S</A> is incomplete or has the wrong order; 0 once it is proven.
DeclareGlobalFunction("HugeErrorBound");

#! @Arguments S[, options]
#! @Returns <K>true</K>
#! @Description
#!   Proves <A>S</A>, and extends it if it was short. If the call is interrupted or fails, <A>S</A>
#!   stays as it was. Section <Ref Sect="Section_Verification"/> has the method and its cost.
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
#!   For a chain of a &GAP; permutation group with a base of integers, a new <C>StabChain</C> record
#!   of &GAP;'s own with the same base. &GAP; takes such a record to be proven.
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
#! &GAP; can hold one matrix in many forms: as a plain list, compressed over any field that contains its entries, or as a matrix
#! object such as a <C>CMat</C>. It takes most of these forms to be unequal. &HugeGrp; accepts them all, also side by side,
#! and its answers depend on the entries alone.
#! <P/>
#! Elements and subgroups come back in the form of the generators, so that you can compare them with your own. If the generators
#! differ in form, the results are compressed over the least field that serves all of them. The points of an orbit take the form of
#! the point that you gave. If that conflicts with the generators they are plain lists, which equal every compressed matrix.
#! A subgroup that comes back takes an element of any form in a test with <K>in</K>. For &GAP;'s other functions, give that subgroup to
#! <Ref Func="UseHugeGrp"/> first.
#! <P/>
#! If the generators have memory (<C>GeneratorsWithMemory</C>), then so have the members that come back, whether they are matrices or
#! permutations. That costs one more chain or tree of the group. Where none is in reach, the results have no memory.
#! @BeginExampleSession
#! gap> generators := GeneratorsWithMemory([(1, 2), (1, 2, 3, 4, 5)]);;
#! gap> x := Random(HugeStabChain(generators));;
#! gap> ResultOfStraightLineProgram(SLPOfElm(x), generators) = x;
#! true
#! @EndExampleSession

#! @Section Other rings
#! @SectionLabel Rings
#!
#! Every function takes matrices over these rings too, and returns matrices over the same one.
#! <List>
#! <Mark>Finite fields from <C>AlgebraicExtension</C></Mark>
#! <Item>are like any other, also in towers, and need no Conway polynomial.
#!   Two extensions by the same polynomial count as one field, and results lie in that of the generators.</Item>
#! <Mark>Number fields</Mark>
#! <Item>are the rationals, the fields of cyclotomics, and what <C>AlgebraicExtension</C> builds on those, also in towers.
#!   &HugeGrp; first decides whether the group is finite (Section <Ref Sect="Section_RingProofs"/>). If not, <Ref Func="HugeSize"/>
#!   gives <K>infinity</K>, and the other functions an error. A finite group is isomorphic to its image modulo a prime,
#!   where the work is done. The prime is chosen so that the points of the call keep their orbits, and members, positions and conjugators
#!   are compared exactly. <Ref Func="HugeBase"/> and <C>Display</C> show the image. <Ref Func="HugeAction"/> and <Ref Func="HugeOrbits"/>
#!   take only members of the orbit's group.</Item>
#! <Mark><C>Integers mod n</C></Mark>
#! <Item><Ref Func="HugeSize"/>, <Ref Func="HugeCompositionTree"/>, and <C>Size</C>, <K>in</K> and <C>Random</C> after
#!   <Ref Func="UseHugeGrp"/>
#!   need no short orbit. The other functions, and a proof without a <C>size</C>, let the group permute the orbits of the basis vectors
#!   and of
#!   the given points, which may have up to <M>2^{23}</M> points together. There are no lines or subspaces, and no option
#!   <C>projective</C>.</Item>
#! </List>
#! @BeginExampleSession
#! gap> HugeSize([[[3, 4], [-4, 3]] / 5]);
#! infinity
#! gap> HugeSize(GeneratorsOfGroup(SL(3, Integers mod 1000)));
#! 624960000000000000000000
#! @EndExampleSession
