#! @Chapter Handing work over from existing code
#! @ChapterLabel Use
#! @Section UseHugeGrp
#! @SectionLabel Use

#! @Arguments G[, options]
#! @Returns <A>G</A>
#! @Description
#!   Marks the group <A>G</A>. From then on &GAP;'s own <C>Size</C>, <K>in</K>, <C>Random</C>,
#!   <C>Centralizer</C> of an element, <C>IsConjugate</C>, <C>RepresentativeAction</C>, <C>Stabilizer</C>,
#!   <C>IsomorphismPermGroup</C>, <C>NiceMonomorphism</C> and <C>StabChainMutable</C> use &HugeGrp; for
#!   <A>G</A>, for its permutation image, and for the subgroups that are derived from them afterwards.
#!   Whatever &GAP; builds on those then works on matrix groups that it cannot start on alone.
#!   <P/>
#!   The options hold for each such call; <C>size</C> is that of <A>G</A> only. A group or action that
#!   &HugeGrp; does not support, or finds out of reach, falls through to &GAP;'s methods.
#!   <P/>
#!   &GAP; stores these results in the group as if they were proven. Give <C>errorBound := 0</C> if they
#!   must be. Groups that were not marked are never affected.
#! @BeginExampleSession
#! gap> G := UseHugeGrp(Group(GeneratorsOfGroup(Sp(6, 3))));;
#! gap> Size(G);
#! 9170703360
#! gap> Size(SylowSubgroup(G, 2));
#! 1024
#! gap> List(CompositionSeries(G), Size);
#! [ 9170703360, 2, 1 ]
#! @EndExampleSession
DeclareGlobalFunction("UseHugeGrp");

# The options of a marked group, which its subgroups inherit.
DeclareAttribute("HUGEGRP_HandOver", IsGroup);
InstallSubsetMaintenance(HUGEGRP_HandOver, IsGroup and HasHUGEGRP_HandOver, IsGroup);
