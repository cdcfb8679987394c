#! @Chapter Composition trees
#! @ChapterLabel Trees
#! @Section Matrix groups with no short orbit
#!
#! Most large matrix groups have no orbit that could be enumerated. A <E>composition tree</E> <Cite Key="BHLO15"/> takes such a group apart.
#! Each inner node is a structure that its group preserves, and its children are the
#! images of homomorphisms, each on the kernel of those before.
#! <Ref Func="HugeSize"/> and <Ref Func="UseHugeGrp"/> choose between a chain and a tree by themselves.
#! <Table Align="ll">
#! <Row><Item><E>Inner node</E></Item><Item><E>Children</E></Item></Row>
#! <HorLine/>
#! <Row><Item>reducible</Item><Item>the composition factors modulo scalars, a torus, a unipotent group</Item></Row>
#! <Row><Item>imprimitive</Item><Item>the permutations of the blocks, each block modulo scalars, a torus</Item></Row>
#! <Row><Item>linear or semilinear over a larger field</Item><Item>the field automorphisms, the group over that field</Item></Row>
#! <Row><Item>written over a subfield</Item><Item>the group over that field, perhaps scalars</Item></Row>
#! <Row><Item>tensor product, tensor induced</Item><Item>the permutations of the factors, each factor modulo scalars, scalars</Item></Row>
#! <Row><Item>deleted permutation module</Item><Item>a symmetric or alternating group, perhaps scalars</Item></Row>
#! </Table>
#! A leaf is a group between SL, Sp, SU or Omega and its normalizer, in the natural
#! module and over a field of fewer than <M>2^{64}</M> elements;
#! a torus or a unipotent group; a permutation group; or any group that has a chain.
#!
#! These are refused, with the node that failed and the order of what is known above it:
#! <List>
#! <Item>a group with none of these structures and no short orbit, such as a large representation of a group of Lie type;</Item>
#! <Item>a discrete logarithm in a group of prime order above <M>2^{52}</M>. A classical group
#! over a field of more than 64 elements needs them in that field.
#!   The order of a group with one generator needs none, nor does membership if it is irreducible;</Item>
#! <Item>SU(n,q) for <M>n > 3</M> and <M>q</M> above about <M>10^5</M>, since the search takes a time in proportion to <M>q</M>;</Item>
#! <Item>a divisor of <M>q^d-1</M> that the order depends on, if two of its prime factors have more than about 13 digits.</Item>
#! </List>

#! @Description
#!   The category of the results of <Ref Func="HugeCompositionTree"/>.
DeclareCategory("IsHugeCompositionTree", HUGEGRP_IsSifter);

#! @Arguments G[, options]
#! @Returns a composition tree
#! @Description
#!   A tree <A>T</A> for the matrix group <A>G</A>, with the option <C>projective</C> modulo
#!   scalars. It answers <C>Size</C>, <K>in</K>, <C>Random</C>,
#!   <Ref Func="HugeSLP"/>, <Ref Func="HugeErrorBound"/> and <Ref Func="HugeSave"/> as a chain does. <C>Display</C> shows its nodes.
#!   A tree that is one classical or cyclic leaf is proven; a small classical group may get a chain instead. A tree with kernels, as for
#!   Omega(1,4,q) or for an odd dimension in characteristic 2, is proven only by reaching a
#!   given <C>size</C>; see <Ref Sect="Section_TreeProofs"/>.
#!   A program for an element of a classical group of dimension <M>n</M> over <M>GF(p^k)</M> has
#!   a few times <M>(nk)^2 \lceil \log_{16} p \rceil</M> products,
#!   and <C>Random</C> takes a part of those.
#! @BeginExampleSession
#! gap> T := HugeCompositionTree(Group(GeneratorsOfGroup(Sp(6, 17))));
#! <huge composition tree of size 68852034247000426560552960, proven>
#! gap> Display(T);
#! Sp(6,17), dimension 6 over GF(17), order 68852034247000426560552960
#! @EndExampleSession
DeclareGlobalFunction("HugeCompositionTree");
