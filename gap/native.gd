# The internals of the package, and the way to its kernel.

BindGlobal("HUGEGRP", rec());

BindGlobal("HUGEGRP_HandleType", NewType(NewFamily("HugeGrpHandles"), IsInternalRep));

#! @Chapter Options
#! @Section Progress

#! @Description
#!   At level 1, the default, a call that runs for more than three seconds in an interactive
#!   terminal shows one updating line: phase, count, rate, memory and, where it is known, the time
#!   left. Batch runs and <C>Test</C> see nothing. Level 2 also logs each orbit that is found,
#!   and level 0 is silent.
DeclareInfoClass("InfoHugeGrp");
SetInfoLevel(InfoHugeGrp, 1);
