if not IsBound(HUGEGRP_CALL) then
  LoadDynamicModule(Filename(DirectoriesPackagePrograms("hugegrp"), "hugegrp.so"));
fi;

ReadPackage("hugegrp", "gap/native.gd");
ReadPackage("hugegrp", "gap/options.gd");
ReadPackage("hugegrp", "gap/perm.gd");
ReadPackage("hugegrp", "gap/chain.gd");
ReadPackage("hugegrp", "gap/tree.gd");
ReadPackage("hugegrp", "gap/orbit.gd");
ReadPackage("hugegrp", "gap/permrep.gd");
ReadPackage("hugegrp", "gap/centralizer.gd");
ReadPackage("hugegrp", "gap/files.gd");
ReadPackage("hugegrp", "gap/use.gd");
