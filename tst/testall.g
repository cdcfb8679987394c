LoadPackage("hugegrp");
ReadPackage("hugegrp", "tst/helpers.g");

# The examples of the manual, which makedoc.g has built, become tests too.
Scratch := DirectoryTemporary();
Examples := ExtractExamples(DirectoriesPackageLibrary("hugegrp", "doc/manual")[1], "HugeGrp.xml", [], "Single");
FileString(Filename(Scratch, "manual.tst"), Concatenation(List(Concatenation(Examples), example -> example[1])));

TestDirectory(Concatenation(DirectoriesPackageLibrary("hugegrp", "tst/quick"), [Scratch]),
              rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
