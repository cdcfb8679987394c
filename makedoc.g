# Builds the manual in doc/manual,.
if LoadPackage("AutoDoc", false) = fail then
  ErrorNoReturn("the manual needs the package AutoDoc");
fi;

Exec("rm -rf doc/manual && mkdir doc/manual && cp doc/references.bib doc/manual/");

AutoDoc(rec(
  dir := "doc/manual",
  scaffold := rec(bib := "references.bib"),
  autodoc := rec(files := ["doc/tutorial.autodoc", "gap/options.gd", "gap/native.gd", "gap/chain.gd", "gap/orbit.gd", "gap/permrep.gd",
                           "gap/centralizer.gd", "gap/perm.gd", "gap/use.gd", "doc/proofs.autodoc", "doc/resources.autodoc"],
                 scan_dirs := []),
  gapdoc := rec(main := "HugeGrp.xml", scan_dirs := [])));
