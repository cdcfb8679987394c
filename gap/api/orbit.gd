#! @Chapter Orbits and permutation representations
#! @ChapterLabel Orbits
#! @Section Orbits
#!
#! These are the actions <A>act</A> and their points.
#! <Table Align="ll">
#! <Row><Item><C>OnPoints</C> (the default)</Item>
#!   <Item>an integer or a vector; a matrix, a permutation or a group of prime order, under conjugation</Item></Row>
#! <Row><Item><C>OnRight</C></Item><Item>a vector, a matrix, a permutation, or a right coset of a subgroup in <A>G</A></Item></Row>
#! <Row><Item><C>OnLines</C></Item><Item>a vector, which is normed first</Item></Row>
#! <Row><Item><C>OnSubspacesByCanonicalBasis</C></Item><Item>a list of vectors, which is brought to that basis first</Item></Row>
#! <Row><Item><C>OnSets</C></Item><Item>a list of integers or of vectors, which is made a set first</Item></Row>
#! <Row><Item><C>OnTuples</C>, <C>OnPairs</C></Item><Item>a list of integers or of vectors</Item></Row>
#! </Table>
#! A point may lie over a larger field than the group.
#! A coset is known by the member under which the base of the subgroup has the least images, so each step
#! costs as much as moving all basic orbits of the subgroup. Where some point has that subgroup as its stabilizer, its orbit is far cheaper.

#! @Description
#!   The category of the results of <Ref Func="HugeOrbit"/>.
DeclareCategory("IsHugeOrbit", IsDenseList and IsDuplicateFreeList and IsHomogeneousList and IsCollection and IsFinite);

#! @Arguments G, pt[, act][, options]
#! @Returns an immutable list
#! @Description
#!   The orbit <A>o</A> of <A>pt</A>, with <C><A>o</A>[1] = <A>pt</A></C>. It answers <C>Length</C>,
#!   <C><A>o</A>[<A>i</A>]</C>, <C>Position</C>, <K>in</K> and iteration. The numbering does not depend on the
#!   number of threads. The points are not stored, but made again from a search tree, so
#!   an orbit takes about 11 bytes a point whatever the points are, and half of that where
#!   <C>memory</C> is short. Only for an <C>errorBound</C> below <M>2^{-54}</M> are the points kept, if there is room.
#!   An orbit that cannot fit is refused after an estimate, with its length
#!   and the memory that it needs. With a <C>directory</C> it goes to disk instead, and with the option
#!   <C>launcher</C> to several machines: see Chapter <Ref Chap="Chapter_Disk"/>.
#! @BeginExampleSession
#! gap> o := HugeOrbit(Sp(8, 3), Z(3) ^ 0 * [1, 0, 0, 0, 0, 0, 0, 0], OnLines);
#! <huge orbit of 3280 points>
#! gap> Position(o, o[1000]);
#! 1000
#! @EndExampleSession
DeclareGlobalFunction("HugeOrbit");

#! @Arguments o, i
#! @Returns a list of integers
#! @Description
#!   Numbers of generators, negated for inverses, whose product takes <C><A>o</A>[1]</C> to
#!   <C><A>o</A>[<A>i</A>]</C>. The word need not be a shortest one.
DeclareGlobalFunction("HugeOrbitWord");

#! @Arguments G, pt[, act][, options]
#! @Returns a positive integer
#! @Description
#!   An estimate of the length of the orbit, from the collisions among about 30 times its square
#!   root in points. It is exact up to 64 and usually within 15%, but can be far off for a group that is nearly
#!   abelian; it carries no error bound. An
#!   orbit in which no collision occurs within <C>memory</C> is an error that gives a likely lower bound.
DeclareGlobalFunction("HugeOrbitEstimate");

#! @Arguments G, pt[, act][, options]
#! @Returns a list of records
#! @Description
#!   The orbits of the stabilizer <M>H</M> of <A>pt</A> on the orbit of <A>pt</A>, by rising length and with that of <A>pt</A> first.
#!   Each record has a <C>representative</C>, the <C>length</C>, and the <C>stabilizer</C>
#!   of the representative in <M>H</M>, which knows its size.
#!   A long orbit of a matrix group is counted and never stored (<Ref Sect="Section_Counted"/>), if it has up to 3000 suborbits.
#!   Any other is enumerated, and may have up to <M>2^{32}</M> points.
#! @BeginExampleSession
#! gap> List(HugeSuborbits(Sp(8, 3), o[1], OnLines), suborbit -> suborbit.length);
#! [ 1, 1092, 2187 ]
#! @EndExampleSession
DeclareGlobalFunction("HugeSuborbits");

#! @Arguments G, D[, act][, options]
#! @Returns a list of records
#! @Description
#!   All orbits of <A>G</A> on the domain <A>D</A>, by rising length, as records like those of <Ref Func="HugeSuborbits"/>.
#!   <Table Align="ll">
#!   <Row><Item>a range</Item><Item>its integers, which <A>G</A> must permute</Item></Row>
#!   <Row><Item><C>F^n</C></Item><Item>its vectors, or with <C>OnLines</C> its lines; <C>F</C> is a finite field or <C>Integers mod
#!   n</C></Item></Row>
#!   <Row><Item><C>Subspaces(F^n, k)</C></Item><Item>those, by their canonical bases</Item></Row>
#!   <Row><Item>a huge orbit</Item><Item>its points, at most <M>2^{32}</M>, under its own action</Item></Row>
#!   </Table>
#!   A space of up to <M>2^{62}</M> points is not visited. Of an orbit of length <M>n</M>, about <M>8\sqrt n</M> points are stored, and the
#!   time is that of some <M>20\sqrt n</M> steps of a tadpole and of a chain for its stabilizer (<Ref Sect="Section_AllOrbits"/>).
#!   Over a large field, short orbits may take many tries. Only where that would cost more, as under
#!   a small group, or for a proof, is every point visited, with a bit for each.
#! @BeginExampleSession
#! gap> List(HugeOrbits(Sp(8, 3), Subspaces(GF(3) ^ 8, 2)), orbit -> orbit.length);
#! [ 298480, 597780 ]
#! @EndExampleSession
DeclareGlobalFunction("HugeOrbits");

#! @Arguments o[, x][, options]
#! @Returns a list of huge permutations, or one
#! @Description
#!   How the generators, or the element <A>x</A>, permute the positions in <A>o</A>. That costs about
#!   as much as the orbit did, and four bytes a point for each permutation. An <A>x</A> that does not
#!   map the orbit to itself is an error.
#! @BeginExampleSession
#! gap> Size(Group(HugeAction(o)));
#! 65784756654489600
#! @EndExampleSession
DeclareGlobalFunction("HugeAction");
