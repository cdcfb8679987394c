#! @Chapter Centralizers, conjugacy and stabilizers
#! @ChapterLabel Conjugacy
#! @Section Centralizers
#!
#! The elements in this chapter need not lie in <A>G</A>, and may be over a larger field. Every
#! element that comes back has been checked. Only the completeness of a group, and the answer
#! <K>fail</K>, rest on <C>errorBound</C>.
#!
#! The option <C>method</C> is <C>"auto"</C> or <C>"tadpole"</C>. The second is the algorithm of
#! <Cite Key="KC09"/>, which needs no chain of <A>G</A> and little memory. It takes a few times the
#! square root of the length of the class in conjugations, and cannot give a proof. The default
#! <C>"auto"</C> takes the first of these routes that applies to a matrix group.
#! <Enum>
#! <Item>A group that contains SL: normal forms, which give proofs.</Item>
#! <Item>A small class, or a group with no chain in reach: tadpoles.</Item>
#! <Item>An involution of <A>G</A>: Bray's method <Cite Key="Bray00"/>.</Item>
#! <Item>An element with a power that is not central: on inside the centralizer of that power.</Item>
#! <Item>An order up to 13, in a dimension of a thousand or so: matching cycles of vectors.</Item>
#! <Item>A group with a short orbit, or <C>errorBound := 0</C>: a backtrack search in a permutation
#!   representation.</Item>
#! <Item>Otherwise tadpoles among the conjugates that move the first base point in one fixed way,
#!   about <M>\sqrt{100 |H| / |C|}</M> steps for a point stabilizer <M>H</M> and centralizer <M>C</M>.</Item>
#! </Enum>
#! A permutation group gets a backtrack search over base images, and a symmetric or alternating
#! group the formulas. That search has no partition refinement: for groups of small degree with a
#! long base, &GAP;'s own <C>Centralizer</C> can be much faster.

#! @Arguments G, x[, options]
#! @Returns a group
#! @Description
#!   The centralizer of <A>x</A> in <A>G</A>, a &GAP; group with few generators that knows its size.
#!   The option <C>launcher</C> spreads its tadpoles over MPI ranks (Section <Ref Sect="Section_Launcher"/>).
#! @BeginExampleSession
#! gap> G := Sp(8, 2);;
#! gap> x := PermutationMat((1, 8), 8, GF(2));;
#! gap> Size(HugeCentralizer(G, x));
#! 185794560
#! @EndExampleSession
DeclareGlobalFunction("HugeCentralizer");

#! @Arguments G, x, k[, options]
#! @Returns a list
#! @Description
#!   <A>k</A> independent, uniformly random elements of the centralizer, from tadpole walks. No chain
#!   is built. The walks share their landmarks, so the cost grows with the square root of <A>k</A>.
#!   With the option <C>bias := false</C> they take random steps, and need about seven times as many.
DeclareGlobalFunction("HugeCentralizerElements");

#! @Section Conjugacy

#! @Arguments G, x, y[, options]
#! @Returns an element or <K>fail</K>
#! @Description
#!   An <M>r</M> in <A>G</A> with <M><A>x</A>^r = <A>y</A></M>, or <K>fail</K>. Pairs with different cycle
#!   types, or different ranks of polynomials in them, fail at once. Other pairs cost at most about
#!   as much as a centralizer.
#! @BeginExampleSession
#! gap> G := MathieuGroup(23);;  x := G.1;;  Order(x);
#! 23
#! gap> x ^ HugeConjugator(G, x, x ^ 2) = x ^ 2;
#! true
#! gap> HugeConjugator(G, x, x ^ -1);
#! fail
#! @EndExampleSession
DeclareGlobalFunction("HugeConjugator");

#! @Arguments G, reps[, options]
#! @Returns a function
#! @Description
#!   A function from an element to the position in <A>reps</A> of one that it is conjugate to under
#!   <A>G</A>, or to <K>fail</K>. It keeps chains, centralizers and landmarks between calls. The options
#!   hold for each call.
#! @BeginExampleSession
#! gap> class := HugeClassIdentifier(G, [x, x ^ -1]);;
#! gap> List([2, 5, 0], k -> class(x ^ k));
#! [ 1, 2, fail ]
#! @EndExampleSession
DeclareGlobalFunction("HugeClassIdentifier");

#! @Section Stabilizers

#! @Arguments G, pt[, act][, options]
#! @Returns a group
#! @Description
#!   The stabilizer of <A>pt</A>, a &GAP; group with few generators that knows its size. Points
#!   and actions are those of <Ref Func="HugeOrbit"/>. A short orbit becomes the first level of a
#!   chain. A long one is never stored: tadpoles find the stabilizer in some 30 times the square
#!   root of its length in steps, so an orbit beyond <M>10^{18}</M> points calls for a <C>timeLimit</C>.
#!   With <C>errorBound := 0</C> the orbit must fit in memory.
#! @BeginExampleSession
#! gap> Size(HugeStabilizer(SL(4, 3), [1, 0, 0, 0] * Z(3) ^ 0, OnLines));
#! 303264
#! @EndExampleSession
DeclareGlobalFunction("HugeStabilizer");
