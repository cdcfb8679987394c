#! @Chapter Options
#! @Section Options of all functions
#! @SectionLabel Options
#!
#! Options come in a record, which is the last argument and may be left out. An
#! unknown or ill-typed option is an error.
#!
#! <List>
#! <Mark><C>errorBound</C></Mark>
#! <Item>The largest accepted probability of a wrong answer, a rational or a
#!   float below 1. It is rounded down to a power of 2. The default is
#!   <M>2^{-40}</M>, and 0 demands a proof. See Chapter
#!   <Ref Chap="Chapter_Proofs"/>.</Item>
#! <Mark><C>size</C></Mark>
#! <Item>The order of the group, if you know it. A chain that reaches this order
#!   is proven. It is an error if the computation contradicts it. The default is
#!   <C>Size(<A>G</A>)</C> if &GAP; has stored it.</Item>
#! <Mark><C>seed</C></Mark>
#! <Item>An integer that determines the random choices. The same seed gives the
#!   same result, whatever the number of threads and the processor. The default
#!   is drawn from &GAP;'s global random source. If you give a seed, the call
#!   leaves that source as it was.</Item>
#! <Mark><C>threads</C></Mark>
#! <Item>The number of threads. The default is the number of cores
#!   available.</Item>
#! <Mark><C>memory</C></Mark>
#! <Item>A limit on the native memory that the call may add, that is, on memory
#!   outside &GAP;'s heap. Give it in bytes, or as a string such as
#!   <C>"512M"</C> or <C>"1.5G"</C>. The units <C>K</C>, <C>M</C>, <C>G</C> and
#!   <C>T</C> are powers of 1024. The limit also covers the copies that are made
#!   while the input is converted. The default is nine tenths of the free memory
#!   of the machine, or of the control group (cgroup) in which &GAP;
#!   runs.</Item>
#! <Mark><C>directory</C></Mark>
#! <Item>A directory for data that exceeds <C>memory</C>, given by its name or
#!   as a directory object. An interrupted job also resumes from there. Without
#!   a directory, a job that exceeds <C>memory</C> raises an error that says
#!   what it needs. See Chapter <Ref Chap="Chapter_Disk"/>.</Item>
#! <Mark><C>timeLimit</C></Mark>
#! <Item>A number of seconds after which the call raises an error. The time is
#!   counted from the start of the call, and includes the conversion of its
#!   input. A step that is carried out by one of &GAP;'s own functions is not
#!   interrupted.</Item>
#! </List>
#!
#! The user preferences <C>threads</C>, <C>memory</C> and <C>directory</C> of
#! the package replace the defaults for a whole session.
#! @BeginLogSession
#! gap> SetUserPreference("HugeGrp", "memory", "8G");
#! @EndLogSession
#!
#! Ctrl-C enters the break loop within a second, and frees the native memory of
#! the call. If you enter <C>return;</C> there, the call starts again.

DeclareUserPreference(rec(
  package := "HugeGrp",
  name := "threads",
  description := ["The number of threads, or fail for the number of cores available."],
  default := fail,
  check := value -> value = fail or IsPosInt(value)));

DeclareUserPreference(rec(
  package := "HugeGrp",
  name := "memory",
  description := ["The cap on the native memory of a call, such as \"8G\", or fail for what is free."],
  default := fail,
  check := value -> value = fail or IsPosInt(value) or IsString(value)));

DeclareUserPreference(rec(
  package := "HugeGrp",
  name := "directory",
  description := ["Where data goes that exceeds the memory, or fail for nowhere."],
  default := fail,
  check := value -> value = fail or IsString(value) or IsDirectory(value)));
