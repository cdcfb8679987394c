#! @Chapter Files
#! @ChapterLabel Files
#! @Section Saving and loading
#!
#! <Table Align="lll">
#! <Row><Item><C>format</C></Item><Item><E>Holds</E></Item><Item><E>Also read by</E></Item></Row>
#! <HorLine/>
#! <Row><Item><C>"native"</C></Item><Item>everything, with a version and checksums</Item><Item>every later &HugeGrp;</Item></Row>
#! <Row><Item><C>"meataxe"</C></Item><Item>a matrix, or permutations, as text</Item>
#!   <Item><Package>AtlasRep</Package>, meataxe64, the C MeatAxe before 2.5</Item></Row>
#! <Row><Item><C>"c-meataxe"</C></Item><Item>matrices and permutations, as text with keywords</Item>
#!   <Item>the C MeatAxe, also 2.5</Item></Row>
#! <Row><Item><C>"meataxe-binary"</C></Item><Item>a matrix over at most 256 elements, or permutations</Item>
#!   <Item><Package>AtlasRep</Package>, the C MeatAxe</Item></Row>
#! </Table>
#! The file <F>doc/formats.md</F> of the package describes them.

#! @Arguments obj, path[, options]
#! @Description
#!   Writes a permutation, a matrix, a list of those, an orbit, a chain or a tree, in the
#!   option <C>format</C>. The file is written under a temporary name, synced and renamed, so an old one
#!   survives every failure. The next save to the same folder, from the same machine, removes what a killed one has left.
#!   <P/>
#!   An orbit takes two or three bits a point, and a chain little more than its generators. A compressed matrix is
#!   saved over the field of its representation, any other over that of its entries.
#!   Only the native format holds the rings of Section <Ref Sect="Section_Rings"/>.
DeclareGlobalFunction("HugeSave");

#! @Arguments path[, options]
#! @Returns the object
#! @Description
#!   Reads a file of any of those formats, a binary file of meataxe64, or generators for &GAP; or Magma. Those may come
#!   from the ATLAS, from <C>PrintTo</C> or from your keyboard; they are parsed and never run. <C>gzip</C> may have compressed the file.
#!   A file with several objects gives a list, whose matrices lie over one field.
#!   A field from <C>AlgebraicExtension</C> comes back as the last one with that polynomial that you have given to &HugeGrp;, or else as a
#!   new one. &HugeGrp; takes such fields to be the same, but &GAP; neither compares nor multiplies their elements.
#!   Permutations come back as huge permutations, on disk if <C>memory</C> and <C>directory</C> say so.
#!   An orbit has the same positions as before, and a chain the same base, strong generators and error bound.
#!   Their hash arrays are filled again, which takes up to as long as enumerating the orbits did; no
#!   search or proof is repeated. A chain that is not proven is tested again. A composition tree is made again from its generators.
#!   If it is short it is extended, or refused if its group is out of reach.
#!   <P/>
#!   A file that is truncated, corrupt or of a newer format version is an error that names it and the
#!   cause. Only the native format and meataxe64's can tell every damaged byte.
#! @BeginExampleSession
#! gap> path := Filename(DirectoryTemporary(), "chain");;
#! gap> HugeSave(HugeStabChain(Sp(6, 3)), path);
#! gap> HugeLoad(path);
#! <huge stabilizer chain of size 9170703360, proven>
#! @EndExampleSession
DeclareGlobalFunction("HugeLoad");
