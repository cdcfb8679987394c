LoadPackage("hugegrp");
ReadPackage("hugegrp", "tst/helpers.g");
TestDirectory(DirectoriesPackageLibrary("hugegrp", "tst/quick"), rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
