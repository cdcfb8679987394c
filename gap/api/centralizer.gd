#! @Chapter Centralizers, conjugacy and stabilizers
#! @ChapterLabel Conjugacy
#! @Section Centralizers
#!
#! The elements that you give to the functions of this chapter need not lie in
#! <A>G</A>, and may be over a larger field. Every element that is returned has
#! been checked. Only two things rest on <C>errorBound</C>: that a returned
#! group is the whole centralizer or stabilizer, and the answer <K>fail</K>.
#!
#! The option <C>method</C> is <C>"auto"</C> or <C>"tadpole"</C>. The second
#! selects the algorithm of <Cite Key="KC09"/>, which looks for meetings of
#! walks, called <E>tadpoles</E>, in the conjugacy class. It needs no chain of
#! <A>G</A> and little memory, but it cannot give a proof. The number of
#! conjugations that it takes is a few times the square root of the length of
#! the class.
#! <P/>
#! For a matrix group, the default <C>"auto"</C> takes the first of the
#! following routes that applies. Routes 4 to 8 need an element of <A>G</A>.
#! <Enum>
#! <Item>If the group contains SL, normal forms of matrices are used. They give
#!   proven answers.</Item>
#! <Item>A central element needs no search.</Item>
#! <Item>If the class is small, tadpoles are used.</Item>
#! <Item>For an involution, Bray's method is used
#!   <Cite Key="Bray00"/>.</Item>
#! <Item>If a proper power of the element is not central, the computation
#!   continues inside the centralizer of that power.</Item>
#! <Item>If the element has order at most 13 and the dimension is about a
#!   thousand or more, its cycles on vectors are matched with those of its
#!   conjugates.</Item>
#! <Item>If the group has a short orbit, or with <C>errorBound := 0</C>, a
#!   backtrack search is run in a permutation representation. The next route
#!   comes first if the point stabilizer is small.</Item>
#! <Item>If the group has a chain, tadpoles walk among those conjugates that map
#!   the first base point to one chosen point.
#!   This takes about <M>\sqrt{100 |H| / |C|}</M>
#!   steps, where <M>H</M> is a point stabilizer and <M>C</M> is the
#!   centralizer.</Item>
#! <Item>If an element outside <A>G</A> generates a group with a short orbit
#!   together with <A>G</A>, a backtrack search is run in that group.</Item>
#! <Item>Otherwise tadpoles walk in the whole class. With
#!   <C>errorBound := 0</C>, the class is enumerated instead.</Item>
#! </Enum>
#! In a symmetric or alternating group, the answers come from formulas. In any
#! other permutation group, they come from a backtrack search over base images.
#! That search uses only a simple form of partition refinement. So for groups of
#! small degree with a long base, &GAP;'s own <C>Centralizer</C> can be much
#! faster.

#! @Arguments G, x[, options]
#! @Returns a group
#! @Description
#!   The centralizer of <A>x</A> in <A>G</A>, as a &GAP; group that has few
#!   generators and knows its size. With the option <C>launcher</C>, the
#!   tadpoles are distributed over several MPI processes (Section
#!   <Ref Sect="Section_Launcher"/>).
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
#!   A list of <A>k</A> independent, uniformly random elements of the
#!   centralizer. They come from tadpole walks, and no chain is built. The walks
#!   share the conjugates that they store, called landmarks, so the cost grows
#!   only with the square root of <A>k</A>. By default, the steps are biased
#!   towards a small part of the class, where walks meet sooner. With the option
#!   <C>bias := false</C> the walks take random steps, and need about seven
#!   times as many.
DeclareGlobalFunction("HugeCentralizerElements");

#! @Section Conjugacy

#! @Arguments G, x, y[, options]
#! @Returns an element or <K>fail</K>
#! @Description
#!   An element <M>r</M> of <A>G</A> with <M><A>x</A>^r = <A>y</A></M>, or
#!   <K>fail</K> if there is none. The answer is <K>fail</K> at once for
#!   permutations with different cycle types, and for matrices if a polynomial
#!   is found whose values at the two have different ranks. Any other pair costs
#!   at most about as much as a centralizer.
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
#!   A function that takes an element and returns the position in <A>reps</A> of
#!   an element that is conjugate to it under <A>G</A>. It returns <K>fail</K>
#!   if there is none. The function keeps the chains, centralizers and landmarks
#!   that it has computed, and uses them in later calls. The options apply to
#!   each of its calls.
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
#!   The stabilizer of <A>pt</A>, as a &GAP; group that has few generators and
#!   knows its size. The possible points and actions are those of
#!   <Ref Func="HugeOrbit"/>.
#!   <P/>
#!   If the orbit of <A>pt</A> is short, it becomes the first level of a
#!   stabilizer chain. A long orbit is never stored, and tadpoles find the
#!   stabilizer instead. Their number of steps is some 30 times the square root
#!   of the length of the orbit. So you should set a <C>timeLimit</C> if the
#!   orbit may have more than <M>10^{18}</M> points. With <C>errorBound := 0</C>
#!   the orbit must fit in memory.
#! @BeginExampleSession
#! gap> Size(HugeStabilizer(SL(4, 3), [1, 0, 0, 0] * Z(3) ^ 0, OnLines));
#! 303264
#! @EndExampleSession
DeclareGlobalFunction("HugeStabilizer");
