# The internals of the package, and the way to its kernel.

BindGlobal("HUGEGRP", rec());

BindGlobal("HUGEGRP_HandleType", NewType(NewFamily("HugeGrpHandles"), IsInternalRep));

#! @Chapter Options
#! @Section Progress

#! @Description
#!   At level 1, the default, a call that runs for more than three seconds in an interactive
#!   terminal shows one updating line: phase, count, rate, memory and, where it is known, the time
#!   left. Batch runs and <C>Test</C> see nothing. Level 0 is silent.
#!   <P/>
#!   Level 2 prints a line for each method that is tried, with its outcome and its time. The lines stand under the name of your call.
#!   A method is printed when it ends, so the methods that it has called stand above it, indented further.
#!   Level 3 adds details, such as each orbit that is found.
#! @BeginLogSession
#! gap> SetInfoLevel(InfoHugeGrp, 2);
#! gap> HugeSize(Group(GeneratorsOfGroup(Sp(8, 7))));;
#! #I  HugeSize:
#! #I    order by submodule: not applicable, 0.000 s
#! #I    order by larger-field: not applicable, 0.000 s
#! #I    order by derived-subgroup: not applicable, 0.000 s
#! #I    order by subfield: not applicable, 0.000 s
#! #I    order by classical: done, 0.003 s
#! @EndLogSession
DeclareInfoClass("InfoHugeGrp");
SetInfoLevel(InfoHugeGrp, 1);
