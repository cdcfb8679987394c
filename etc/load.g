# Loads the copy of HugeGrp that etc/gap belongs to, wherever it lies.
SetPackagePath("hugegrp", GAPInfo.SystemEnvironment.HUGEGRP_PACKAGE);
if LoadPackage("hugegrp", false) <> true then
  ErrorNoReturn("HugeGrp is not built: run make");
fi;
