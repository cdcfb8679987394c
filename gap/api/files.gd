#! @Chapter Files
#! @ChapterLabel Files
#! @Section Saving and loading
#!
#! &HugeGrp; writes files in the following formats.
#! <Table Align="lll">
#! <Row><Item><C>format</C></Item>
#!   <Item><E>Holds</E></Item>
#!   <Item><E>Also read by</E></Item></Row>
#! <HorLine/>
#! <Row><Item><C>"native"</C></Item>
#!   <Item>everything, with a version and checksums</Item>
#!   <Item>every later &HugeGrp;</Item></Row>
#! <Row><Item><C>"meataxe"</C></Item>
#!   <Item>a matrix, or permutations, as text</Item>
#!   <Item><Package>AtlasRep</Package>, meataxe64, the C MeatAxe before
#!     2.5</Item></Row>
#! <Row><Item><C>"c-meataxe"</C></Item>
#!   <Item>matrices and permutations, as text with keywords</Item>
#!   <Item>the C MeatAxe, also 2.5</Item></Row>
#! <Row><Item><C>"meataxe-binary"</C></Item>
#!   <Item>a matrix over at most 256 elements, or permutations</Item>
#!   <Item><Package>AtlasRep</Package>, the C MeatAxe</Item></Row>
#! </Table>
#! The file <F>doc/formats.md</F> of the package describes them.

#! @Arguments obj, path[, options]
#! @Description
#!   Writes <A>obj</A> to a file, in the format that the option <C>format</C>
#!   names. The object may be a permutation, a matrix, a list of those, an
#!   orbit, a chain or a tree. The file is written under a temporary name,
#!   flushed to disk and then renamed, so an existing file survives any failure.
#!   A save that is killed may leave its temporary file behind. The next save to
#!   the same folder from the same machine removes it.
#!   <P/>
#!   In a file, an orbit takes two or three bits for each point, and a chain
#!   takes little more room than its generators. A compressed matrix is saved
#!   over the field over which it is compressed. Any other matrix is saved over
#!   the field of its entries. Only the native format can hold matrices over the
#!   rings of Section <Ref Sect="Section_Rings"/>.
DeclareGlobalFunction("HugeSave");

#! @Arguments path[, options]
#! @Returns the object
#! @Description
#!   Reads a file in any of the formats above, a binary file of meataxe64, or a
#!   file of generators written for &GAP; or Magma. Such generators may come
#!   from the ATLAS or from <C>PrintTo</C>, or you may have typed them. They are
#!   parsed, and never run as code. The file may be compressed with <C>gzip</C>.
#!   A file with several objects gives a list, in which all matrices lie over
#!   one field.
#!   <P/>
#!   If the file holds matrices over a field from <C>AlgebraicExtension</C>,
#!   they are returned over the last field with the same polynomial that you
#!   have given to &HugeGrp;. If there is none, a new field is made. &HugeGrp;
#!   treats fields with the same polynomial as equal, but &GAP; neither compares
#!   nor multiplies elements from two of them.
#!   <P/>
#!   Permutations are returned as huge permutations, which are kept on disk if
#!   the options <C>memory</C> and <C>directory</C> call for that. An orbit has
#!   its points in the same positions as before. A chain has the same base,
#!   strong generators and error bound. The hash arrays of orbits and chains are
#!   filled again, which can take as long as enumerating the orbits did. No
#!   search or proof is repeated.
#!   <P/>
#!   A chain that is not proven is tested again, and a composition tree is built
#!   again from its generators. If the chain or tree turns out to be incomplete,
#!   it is extended, or it is refused if its group is out of reach.
#!   <P/>
#!   A file that is truncated, corrupt or of a newer format version causes an
#!   error that names the file and the cause. Only in the native format and in
#!   that of meataxe64 can every damaged byte be detected.
#! @BeginExampleSession
#! gap> path := Filename(DirectoryTemporary(), "chain");;
#! gap> HugeSave(HugeStabChain(Sp(6, 3)), path);
#! gap> HugeLoad(path);
#! <huge stabilizer chain of size 9170703360, proven>
#! @EndExampleSession
DeclareGlobalFunction("HugeLoad");
