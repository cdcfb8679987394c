# Builds the manual in doc/manual.
if LoadPackage("AutoDoc", false) = fail then
  ErrorNoReturn("the manual needs the package AutoDoc");
fi;

# PackageInfo.g lists the manual only if these files exist, and AutoDoc reads it.
Exec("rm -rf doc/manual && mkdir doc/manual && cp doc/references.bib doc/manual/");
Exec("touch doc/manual/manual.six doc/manual/chap0.txt");

AutoDoc(rec(
  dir := "doc/manual",
  scaffold := rec(bib := "references.bib"),
  autodoc := rec(files := ["doc/tutorial.autodoc", "gap/options.gd", "gap/native.gd", "gap/chain.gd", "gap/orbit.gd", "gap/permrep.gd",
                           "gap/centralizer.gd", "gap/perm.gd", "gap/files.gd", "gap/use.gd", "doc/disk.autodoc",
                           "doc/proofs.autodoc", "doc/resources.autodoc"],
                 scan_dirs := []),
  gapdoc := rec(main := "HugeGrp.xml", scan_dirs := [])));
